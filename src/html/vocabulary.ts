// The elements of HTML, and the attributes that TypeScript lets each of them take.

import type { Markup } from '../text/markup.js';
import type { Code } from './code.js';
import type { TemporalContent } from './content.js';

export const VOID_TAGS = [
  'area',
  'base',
  'br',
  'col',
  'embed',
  'hr',
  'img',
  'input',
  'link',
  'meta',
  'source',
  'track',
  'wbr',
] as const;

const ENCLOSING_TAGS = `a abbr address article aside audio b bdi bdo blockquote body button canvas caption cite code colgroup
data datalist dd del details dfn dialog div dl dt em fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header
hgroup html i iframe ins kbd label legend li main map mark menu meter nav noscript object ol optgroup option output p
picture pre progress q rp rt ruby s samp script search section select slot small span strong style sub summary sup table
tbody td template textarea tfoot th thead time title tr u ul var video`;

type Split<Text, Separator extends string, Found = never> = Text extends `${infer First}${Separator}${infer Rest}`
  ? Split<Rest, Separator, Found | First>
  : Found | Text;
type Words<Text> = Split<Split<Text, '\n'>, ' '>;

export type VoidTag = (typeof VOID_TAGS)[number];
/** The name of a standard HTML element. */
export type TagName = VoidTag | Words<typeof ENCLOSING_TAGS>;

export const TAG_NAMES = [...VOID_TAGS, ...ENCLOSING_TAGS.split(/\s/)] as TagName[];

type Link = 'href target download ping rel hreflang type referrerpolicy';
type Media = 'src crossorigin preload autoplay loop muted controls';
type Control = 'disabled form name';
type Submitter = 'formaction formenctype formmethod formnovalidate formtarget popovertarget popovertargetaction';
type TextEntry = 'autocomplete dirname maxlength minlength placeholder readonly required';
type Size = 'width height';

interface OwnAttributes {
  a: Link;
  area: Link | 'alt coords shape';
  audio: Media;
  base: 'href target';
  blockquote: 'cite';
  button: Control | Submitter | 'type value command commandfor';
  canvas: Size;
  col: 'span';
  colgroup: 'span';
  data: 'value';
  del: 'cite datetime';
  details: 'name open';
  dialog: 'open closedby';
  embed: Size | 'src type';
  fieldset: Control;
  form: 'action autocomplete enctype method name novalidate rel target';
  iframe: Size | 'src srcdoc name sandbox allow allowfullscreen referrerpolicy loading';
  img: Size | 'alt src srcset sizes crossorigin usemap ismap referrerpolicy decoding loading fetchpriority';
  input:
    | Control
    | Submitter
    | TextEntry
    | Size
    | 'accept alt capture checked list max min multiple pattern size src step type value';
  ins: 'cite datetime';
  label: 'for';
  li: 'value';
  link: 'href crossorigin rel as media hreflang type sizes imagesrcset imagesizes referrerpolicy integrity blocking color disabled fetchpriority';
  map: 'name';
  meta: 'name content charset media property';
  meter: 'value min max low high optimum';
  object: Size | 'data type name form';
  ol: 'reversed start type';
  optgroup: 'disabled label';
  option: 'disabled label selected value';
  output: 'for form name';
  progress: 'value max';
  q: 'cite';
  script: 'src type nomodule async defer crossorigin integrity referrerpolicy blocking fetchpriority';
  select: Control | 'autocomplete multiple required size';
  slot: 'name';
  source: Size | 'type media src srcset sizes';
  style: 'media blocking';
  td: 'colspan rowspan headers';
  template: 'shadowrootmode shadowrootdelegatesfocus shadowrootclonable shadowrootserializable';
  textarea: Control | TextEntry | 'cols rows wrap';
  th: 'colspan rowspan headers scope abbr';
  time: 'datetime';
  track: 'default kind label src srclang';
  video: Media | Size | 'poster playsinline';
}

type GlobalAttributes =
  | 'accesskey autocapitalize autocorrect autofocus contenteditable dir draggable enterkeyhint hidden id inert inputmode is'
  | 'itemid itemprop itemref itemscope itemtype lang nonce popover role slot spellcheck tabindex title translate';

type Absent = false | null | undefined;

/** `true` writes the bare name. `false`, `null` and `undefined` leave the attribute out. */
export type AttributeValue = string | number | bigint | true | Date | TemporalContent | URL | Markup | Absent;

/** Class names: one string, a list, or an object whose keys apply when their values are true. */
export type ClassNames = string | readonly (string | Absent)[] | Readonly<Record<string, boolean | null | undefined>>;

/** Declarations: CSS as the program wrote it, or an object whose values are escaped. */
export type Style = string | Code<'css'> | Readonly<Record<string, string | number | Code<'css'> | Absent>>;

interface CommonAttributes {
  readonly class?: ClassNames | Absent;
  readonly style?: Style | Absent;
  readonly [handler: `on${string}`]: Code<'js'> | Markup | Absent;
  readonly [hyphenated: `${string}-${string}`]: AttributeValue;
}

/** The attributes of an element. A tag that is not standard HTML may have any. */
export type Attributes<Tag extends string = string> = Tag extends TagName
  ? CommonAttributes & {
      readonly [Name in Words<GlobalAttributes | OwnAttributes[Tag & keyof OwnAttributes]>]?: AttributeValue;
    }
  : Readonly<Record<string, AttributeValue | ClassNames | Style | Code>>;
