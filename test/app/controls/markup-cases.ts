import { createApp } from 'albatross-ts';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { secret } from '../support.js';

/** Markup inside `<al-form id="order">`, and whether a browser can submit that form with its control `go`. */
export const BUTTON_CASES: [markup: string, isSubmittable: boolean][] = [
  ['<button name="go"></button>', true],
  ['<BUTTON NAME=go></BUTTON>', true],
  ['<input TYPE = Submit name=go>', true],
  ['<input title="a > b" type=\'submit\' name="go">', true],
  ['<button name="go" disabled></button>', false],
  ['<button name="go" title="disabled"></button>', true],
  ['<button name="go" type="button"></button>', false],
  ['<button name="go" form="order"></button>', true],
  ['<button name="go" form="other"></button>', false],
  ['<button name="go" form=""></button>', false],
  ['<form><button name="go"></button>', true],
  ['1 < 2 <button name="go"></button>', true],
  [`${'<br>'.repeat(1200)}<button name="go"></button>`, true],

  ['<!-- <button name="go"> -->', false],
  ['<!--><button name="go"></button>', true],
  ['<!-- a --!><button name="go"></button>', true],
  ['<b title="<button name=go>"></b>', false],
  ['<b title="<!--"></b><button name="go"></button>', true],
  ['<b title="<fieldset disabled>"></b><button name="go"></button>', true],
  ['<b title=a="></b><button name="go"></button>', true],
  ...['script', 'style', 'textarea', 'iframe', 'title'].flatMap((tagName): [string, boolean][] => [
    [`<${tagName}><button name="go"></${tagName}>`, false],
    [`<${tagName}><fieldset disabled></${tagName}><button name="go"></button>`, true],
  ]),
  ['<svg><title/></svg><button name="go"></button>', true],

  ['<template><button name="go"></button></template>', false],
  ['<template><template></template><button name="go"></button></template>', false],
  ['<template><button name="go" form="order"></button></template>', false],
  ['<template><fieldset disabled></template><button name="go"></button>', true],
  ['<template><form></form></template><button name="go"></button>', true],

  ['<fieldset disabled><button name="go"></button></fieldset>', false],
  ['<fieldset disabled></fieldset><button name="go"></button>', true],
  ['<fieldset disabled><fieldset></fieldset><input type="submit" name="go"></fieldset>', false],
  ['<fieldset disabled><legend><button name="go"></button></legend></fieldset>', true],
  ['<fieldset disabled><legend></legend><legend><button name="go"></button></legend></fieldset>', false],
  ['<fieldset disabled><div><legend><button name="go"></button></legend></div></fieldset>', false],
  ['<fieldset disabled><div><p>a</div><br><legend><button name="go"></button></legend></fieldset>', true],
  ['<fieldset disabled><p>a<hr><svg/><legend><button name="go"></button></legend></fieldset>', true],
  ['<fieldset disabled><textarea></textarea><legend><button name="go"></button></legend></fieldset>', true],
  ['<fieldset disabled><fieldset><legend><button name="go"></button></legend></fieldset></fieldset>', false],
  ['<fieldset disabled><legend><fieldset><button name="go"></button></fieldset></legend></fieldset>', true],
];

/** Serves a form that contains `markup` verbatim, and counts the runs of the action `go`. */
export function createButtonApp(markup: string) {
  const template = '<!doctype html><al-form id="order"><al-value expr="markup" noescape></al-form>';
  const logger = { info() {}, warn() {}, error() {} };
  const app = createApp({
    templatePath: createTempDirectory({ 'form.html': template }),
    secret,
    logger,
    globals: { markup },
  });
  let actionCount = 0;
  app.page('/', { template: 'form.html', actions: { go: () => void actionCount++ } });
  onTestFinished(() => app.close());
  return { app, getActionCount: () => actionCount };
}
