// Forward declarations. The public signatures of the base classes name classes that are built on them: `getField` returns a
// field, and a validator receives the form. Each of those classes adds its own entry to `ElementTypes`.

// biome-ignore lint/suspicious/noEmptyInterface: its members come from declaration merging
// biome-ignore lint/correctness/noUnusedVariables: those members use the type parameters
export interface ElementTypes<Model = unknown, Value = unknown> {}

export type Form = ElementTypes['form'];
export type AnyTag = ElementTypes['anyTag'];
export type RenderContext = ElementTypes['renderContext'];
export type DataHTMLTag<Model = unknown, Value = unknown> = ElementTypes<Model, Value>['field'];
export type IteratorTable<Item = unknown> = ElementTypes<Item>['table'];
export type IteratorTableRow = IteratorTable['children'][number];
