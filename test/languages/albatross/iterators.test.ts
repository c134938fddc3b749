import { compile, LazyTreeIterator, ListIterator } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { captureError, render } from '../../support/templates.js';

describe('al-for', () => {
  const paged = compile(`<al-for iter="p" expr="items" pagesize="3"><al-value expr="p.value()"></al-for>
:<al-value expr="p.start(), p.has_prevpage(), p.has_nextpage()">`);

  test('paging visits every item once, and comes back', async () => {
    const property = fc.property(fc.array(fc.nat(9), { minLength: 1 }), (items) => {
      const p = new ListIterator();
      const pages = [paged.render({ p, items })];
      while (p.hasNextpage()) {
        p.setBackdoor('nextpage', '1');
        pages.push(paged.render({ p, items }));
      }
      expect(pages.map((page) => page.split(':')[0]).join('')).toBe(items.join(''));
      for (const page of pages.toReversed()) {
        expect(paged.render({ p, items })).toBe(page);
        p.setBackdoor('prevpage', '1');
      }
    });
    await fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test('a page past the end becomes the last page, and an unpressed control does nothing', () => {
    const p = new ListIterator();
    p.setPagesize(3);
    for (const pressed of ['1', '1', '1', '', null]) p.setBackdoor('nextpage', pressed);
    expect(paged.render({ p, items: 'abcde' })).toBe('de:(3, True, False)');
  });

  test('only the items of the page are fetched from a sequence with a length', () => {
    const fetched = [];
    class Result {
      __len__ = () => 1000;
      __getitem__ = (index) => fetched.push(index);
    }
    expect(paged.render({ items: new Result() })).toBe('123:(0, False, True)');
    expect(fetched).toEqual([0, 1, 2]);
  });

  test.each([
    [
      '<al-for iter="i" expr="iter(s)" pagesize="2" prepare/><al-value expr="i.value()">:<al-for iter="i"><al-value expr="i.value()"></al-for>',
      'a:ab',
    ],
    [
      '<al-for iter="i" expr="s" pagesize="2" prepare/><al-exec expr="i.set_pagesize(0)"><al-for iter="i" vars="c"><al-value expr="c"></al-for>',
      'abcde',
    ],
    ['<al-for vars="row" expr="s" cols="3"><al-value expr="\'\'.join(row)">|</al-for>', 'ace|bd|'],
    ['<al-for vars="row" expr="s" cols="3" flow="across"><al-value expr="\'\'.join(row)">|</al-for>', 'abc|de|'],
    ['<al-for iter="i" expr="\'xy\'"><al-value expr="i.index()"><al-for iter="i" expr="s"/></al-for>', '01'],
    ['<al-for vars="k, v" expr="{1: 2}.items()"><al-value expr="k + v"></al-for>', '3'],
  ])('%s', (source, expected) => expect(render(source, { s: 'abcde' })).toBe(expected));

  test.each(['<al-for iter="i"/>', '<al-for vars="a, b" expr="[[1]]"/>', '<al-for iter="i" expr="None"/>'])(
    '%s fails',
    (source) => {
      expect(captureError(() => render(source)).name).toBe('TemplateError');
    },
  );
});

describe('al-tree', () => {
  class Folder {
    children = [];
    childrenLoaded = false;
    constructor(name, loads) {
      Object.assign(this, { name, loads });
    }
    albatrossAlias() {
      return this.name;
    }
    loadChildren() {
      this.loads.push(this.name);
      this.children = ['1', '2'].map((digit) => new Folder(this.name + digit, this.loads));
    }
  }
  const treeWith = (attributes) =>
    compile(`<al-tree iter="t" expr="root" ${attributes}>
<al-value expr="'.' * t.depth() + ('…' if t.node_type() else t.value().name) + '+' * t.is_open() + '*' * t.is_selected()"> </al-tree>`);

  test('a lazy tree loads each branch once, when it is first open', () => {
    const loads = [];
    const data = { root: new Folder('r', loads), t: new LazyTreeIterator() };
    const page = treeWith('lazy');
    expect(page.render(data)).toBe('r ');
    data.t.setOpenAliases(['r2', 'r', 'r11']);
    expect(page.render(data)).toBe('r+ .r1 .r2+ ..r21 ..r22 ');
    data.t.setBackdoor('treefold', 'r2', '1');
    expect(page.render(data)).toBe('r+ .r1 .r2 ');
    expect(loads).toEqual(['r', 'r2']);
    expect(data.t.getOpenAliases()).toEqual(['r', 'r11']);
  });

  test.each([
    ['lazy', ['a', 'c']],
    ['lazy single', ['c']],
  ])('selection toggles under %s', (attributes, selected) => {
    const t = new LazyTreeIterator();
    treeWith(attributes).render({ root: new Folder('r', []), t });
    for (const alias of ['a', 'b', 'b', 'c']) t.setBackdoor('treeselect', alias, '1');
    expect(t.getSelectedAliases()).toEqual(selected);
  });

  test('an ellipsis stands for the levels above the open nodes until it is clicked', () => {
    const data = { root: new Folder('r', []), t: new LazyTreeIterator() };
    const page = treeWith('ellipsis');
    data.t.setOpenAliases(['r', 'r1', 'r12', 'r121']);
    expect(page.render(data)).toBe('r+ .…+ ..r121+ ...r1211 ...r1212 .r2 ');
    data.t.setBackdoor('treeellipsis', 'r1', '1');
    expect(page.render(data)).toBe('r+ .r1+ ..r11 ..…+ ...r121+ ....r1211 ....r1212 .r2 ');
  });

  test('controls carry the alias', () => {
    const source = `<al-tree iter="t" expr="root" lazy><al-a treefold="t"/><al-input type="submit" treeselect="t" node="other" value="x">
<al-input type="checkbox" alias="t.value().picked"></al-tree>`;
    const root = Object.assign(new Folder('r', []), { picked: 'on' });
    expect(render(source, { root, other: new Folder('a&b', []) })).toBe(
      '<a href="?treefold,t,r=1"></a><input type="submit" name="treeselect,t,a&amp;b" value="x" /><input type="checkbox" name="r.picked" value="on" checked />',
    );
  });

  test('children may load asynchronously', async () => {
    const root = new Folder('r', []);
    root.loadChildren = async () => Folder.prototype.loadChildren.call(await Promise.resolve(root));
    const t = new LazyTreeIterator();
    t.setOpenAliases(['r']);
    expect(await treeWith('lazy').renderAsync({ root, t })).toBe('r+ .r1 .r2 ');
  });

  test('a very deep tree works, and a cycle is refused', () => {
    const page = compile('<al-tree iter="t" expr="root"/><al-value expr="t.tree_depth()">');
    const last = { children: [] };
    const root = Array.from({ length: 30_000 }).reduce((child) => ({ children: [child] }), last);
    expect(page.render({ root })).toBe('30001');
    last.children.push(root);
    expect(captureError(() => page.render({ root })).reason).toContain('its own descendant');
  });
});
