// The tags and their attributes, for completion and hover.

export interface TagInfo {
  readonly summary: string;
  readonly attributes: readonly string[];
}

const NAMING = 'name nameexpr alias';
const STEERING = 'prevpage nextpage treefold treeselect treeellipsis node';
const FORM_MODES = 'static live';

const tag = (summary: string, attributes = ''): TagInfo => ({ summary, attributes: attributes.match(/\S+/g) ?? [] });

export const TAGS: ReadonlyMap<string, TagInfo> = new Map(
  Object.entries({
    'al-value': tag('Writes a value, escaped for its place.', 'expr noescape date lookup'),
    'al-exec': tag('Runs Python statements.', 'expr'),
    'al-if': tag('Draws its content if the expression is true.', 'expr'),
    'al-elif': tag('A further branch of `<al-if>`.', 'expr'),
    'al-else': tag('The last branch of `<al-if>`.'),
    'al-for': tag('Draws its content for each item.', 'vars expr iter pagesize prepare continue cols flow'),
    'al-tree': tag('Draws its content for each node of a tree.', 'iter expr lazy ellipsis single'),
    'al-include': tag('Draws another template, named from the root.', 'name expr'),
    'al-macro': tag('Defines a macro.', 'name'),
    'al-expand': tag('Draws a macro. Its content is the unnamed argument.', 'name'),
    'al-setarg': tag('Gives a named argument to `<al-expand>`.', 'name'),
    'al-setdefault': tag("Gives a default to one of a macro's arguments.", 'name'),
    'al-usearg': tag('Draws an argument of the macro.', 'name'),
    'al-lookup': tag('A table from values to pieces of template.', 'name expr'),
    'al-item': tag('One entry of `<al-lookup>`.', 'expr'),
    'al-comment': tag('Draws nothing.'),
    'al-flush': tag('Sends the output so far.'),
    'al-require': tag('Fails to compile without a version or a feature.', 'version feature'),
    'al-form': tag('A form whose inputs are merged when it comes back.', 'method action actionexpr live'),
    'al-input': tag(
      'An input that shows and sets the field of its name.',
      `${NAMING} type typeexpr value valueexpr expr list live noescape ${STEERING}`,
    ),
    'al-select': tag(
      'A select that shows and sets the field of its name.',
      `${NAMING} optionexpr multiple list expr live noescape`,
    ),
    'al-option': tag('An option of `<al-select>`.', 'value valueexpr label labelexpr selected selectedbool noescape'),
    'al-textarea': tag('A textarea that shows and sets the field of its name.', `${NAMING} list live noescape`),
    'al-button': tag('A button whose attributes may be computed.', 'name nameexpr value valueexpr disabledbool'),
    'al-a': tag('A link.', `href expr noescape ${STEERING}`),
    'al-img': tag('An image.', 'src expr noescape'),
    'alx-form': tag('Draws a form object.', `name nameexpr paged ${FORM_MODES}`),
    'alx-field': tag(
      'Draws one field of a form, with its label and messages.',
      `form formexpr name nameexpr nolabel ${FORM_MODES}`,
    ),
    'alx-errors': tag("Draws the summary of a form's messages.", 'form formexpr'),
    'alx-list': tag('Draws a sorted, filtered and paged list.', 'expr vars nofilter unstyled'),
    'alx-cell': tag('The markup of one column of `<alx-list>`.', 'column label labelexpr first'),
    'alx-empty': tag('What `<alx-list>` shows when it has no rows.'),
    'alx-filter': tag('Draws the filter of a list apart from it.', 'expr unstyled'),
    'alx-table': tag('Draws rows of data as a table.', 'expr columns header'),
    'alx-chart': tag(
      'Renders rows as a bar or line chart.',
      'expr type typeexpr x xexpr y yexpr labels labelsexpr caption captionexpr formatexpr',
    ),
    'alx-theme': tag("Renders one part of the theme's layout.", 'part'),
    'alx-breadcrumbs': tag('Wraps links in a breadcrumb trail.'),
    'alx-calendar': tag('Draws a month.', 'year month firstweekday locale notes'),
  }),
);

/** For any other `al-` tag, which draws the HTML element of its name. */
export const ELEMENT = tag(
  'Draws this element. An attribute that ends in `expr` is computed, and one that ends in `bool` is drawn if true.',
  'classexpr idexpr titleexpr hiddenbool',
);

/** The values of attributes that take one of a few words. */
export const WORDS: Readonly<Record<string, readonly string[]>> = {
  whitespace: ['all', 'strip', 'indent', 'newline'],
  flow: ['down', 'across'],
  live: ['change', 'input', 'blur'],
};
