import { Asset, type AssetHost } from './asset.js';

export class Stylesheet extends Asset {
  constructor(name: string, css: string) {
    // Any rule outside a layer wins, whatever its position and specificity.
    super(name, 'css', `@layer albatross {\n${css}\n}\n`);
  }

  /** Writes a link, once in a page. */
  linkIn(ctx: AssetHost): void {
    this.writeTag(ctx, (url, attributes) => `<link rel="stylesheet" href="${url}" ${attributes}>`);
  }
}
