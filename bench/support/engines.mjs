// Each engine, set up as its own documentation advises for production. Given the folder that holds a workload's
// files, it returns a function from data to HTML.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compile } from '../../dist/index.js';

process.env.NODE_ENV = 'production';
const require = createRequire(import.meta.url);

const ours = (syntax, file) => (folder) => {
  const template = compile(readFileSync(join(folder, file)), { syntax, path: folder, escape: 'context' });
  return (data) => template.render(data);
};

export const OURS = {
  Albatross: { file: 'main.html', load: ours('albatross', 'main.html') },
  'Albatross, iter=': { file: 'iter.html', load: ours('albatross', 'iter.html') },
  Cheetah: { file: 'main.tmpl', load: ours('cheetah', 'main.tmpl') },
};

export const PEERS = {
  Pug(folder) {
    return require('pug').compileFile(join(folder, 'main.pug'), { compileDebug: false, self: true, doctype: 'html' });
  },
  Eta(folder) {
    const eta = new (require('eta').Eta)({ views: folder, cache: true, autoTrim: false });
    const main = eta.compile(readFileSync(join(folder, 'main.eta'), 'utf8'));
    return (data) => eta.render(main, data);
  },
  EJS(folder) {
    const options = {
      filename: join(folder, 'main.ejs'),
      cache: true,
      compileDebug: false,
      strict: true,
      localsName: 'it',
    };
    return require('ejs').compile(readFileSync(options.filename, 'utf8'), options);
  },
  Handlebars(_folder, files) {
    const handlebars = require('handlebars').create();
    const load = (name) => handlebars.compile(files[name], { knownHelpersOnly: true, data: false });
    for (const name of Object.keys(files).filter((each) => each.endsWith('.hbs'))) {
      handlebars.registerPartial(name.slice(0, -'.hbs'.length), load(name));
    }
    const main = handlebars.compile(files['main.hbs'], { knownHelpersOnly: true });
    const options = { allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: true };
    return (data) => main(data, options);
  },
  Nunjucks(folder) {
    const nunjucks = require('nunjucks');
    const main = new nunjucks.Environment(new nunjucks.FileSystemLoader(folder), { autoescape: true }).getTemplate(
      'main.njk',
      true,
    );
    return (data) => main.render(data);
  },
  Marko(folder) {
    require('@marko/compiler/register');
    const main = require(join(folder, 'main.marko')).default;
    return (data) => main.render(data).toString();
  },
};
