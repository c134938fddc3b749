import { type Body, defineType, native, type PyType } from '../../../../python/values/index.js';
import { CGITemplate } from './cgi-template.js';
import { Hierarchy } from './hierarchy.js';
import { MondoReport } from './mondo/report.js';
import { RecursiveNull } from './recursive-null.js';
import { Servlet } from './servlet.js';
import { SkeletonPage } from './skeleton-page.js';

/** As a Python type, a class takes keywords and gets a template's values as they are. */
function typeOf(Class: new (...args: never[]) => object, name: string, parameters: string): PyType {
  const construct: Body = (...args) => new Class(...args);
  return defineType(name, { instances: Class, construct: native(`${name}(${parameters})`, construct) });
}

const { freeze } = Object;

/** The parts of Cheetah's package for the web, under the names that they have in Python. */
export const WEB_PACKAGES = {
  Servlet: freeze({ Servlet }),
  Templates: freeze({
    SkeletonPage: freeze({ SkeletonPage }),
    _SkeletonPage: freeze({ _SkeletonPage: SkeletonPage }),
  }),
  Tools: freeze({
    CGITemplate: freeze({ CGITemplate }),
    RecursiveNull: freeze({ RecursiveNull }),
    SiteHierarchy: freeze({
      Hierarchy: typeOf(Hierarchy, 'Hierarchy', 'hierarchy, currentURL, prefix=, menuCSSClass=, crumbCSSClass='),
    }),
    MondoReport: freeze({ MondoReport: typeOf(MondoReport, 'MondoReport', 'origlist') }),
  }),
};
