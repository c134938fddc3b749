// Members that the classes here share with one another. As symbols they are out of reach of template expressions.

/** On a context, its scope. */
export const SCOPE: unique symbol = Symbol('scope');
/** On resources and contexts, what gives them templates that are ready to run. */
export const LINKER: unique symbol = Symbol('linker');
/** On resources, what their Albatross templates share. */
export const HOST: unique symbol = Symbol('host');
/** On a template, the unit behind it. */
export const LINKED: unique symbol = Symbol('linked');
