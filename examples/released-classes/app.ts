// An application in the manner of the original Albatross: named pages at one address, a page stack and session variables.
// Run it with: npx albatross serve examples/released-classes/app.ts
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { SimpleSessionApp } from 'albatross-ts';

interface Locals {
  parcels: { recipient: string }[];
  parcel: { recipient: string };
}

const app = new SimpleSessionApp<Locals>({
  templatePath: join(import.meta.dirname, 'templates'),
  startPage: 'list',
  secret: process.env.SECRET ?? randomBytes(32),
  // Back and other tabs resume their own state.
  branching: true,
});

app.registerPage('list', {
  pageEnter(ctx) {
    ctx.locals.parcels ??= [];
    ctx.addSharedVars('parcels');
  },
  async pageProcess(ctx) {
    if (ctx.reqEquals('add')) await ctx.pushPage('add');
  },
  pageDisplay: (ctx) => ctx.runTemplate('list.html'),
});

app.registerPage('add', {
  pageEnter(ctx) {
    ctx.locals.parcel = { recipient: '' };
    ctx.addSessionVars('parcel');
  },
  async pageProcess(ctx) {
    const { parcel, parcels } = ctx.locals;
    if (ctx.reqEquals('cancel')) return ctx.popPage();
    if (!ctx.reqEquals('save')) return;
    if (!parcel.recipient?.trim()) return ctx.flash('Say whom it is for.');
    parcels.push(parcel);
    await ctx.popPage();
  },
  pageLeave: (ctx) => ctx.delSessionVars('parcel'),
  pageDisplay: (ctx) => ctx.runTemplate('add.html'),
});

export default app;
