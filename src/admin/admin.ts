// The object that `createAdmin` returns.
import { addDeletePage } from './delete/page.js';
import { addDownloadPage } from './detail/download.js';
import { addDetailPage } from './detail/page.js';
import { addFormPages } from './form/pages.js';
import { addImportPage } from './import/page.js';
import { addListPage } from './list/page.js';
import { checkNames, configureLookup, configureResource, inferRelations, rejectOption } from './model/configure.js';
import { isOwnTable, type Resource } from './model/resource.js';
import type { LookupTableOptions, ResourceOptions, UntypedTables } from './options.js';
import type { AdminServices } from './services.js';

/** The pages that need a key. */
const RECORD_PAGES = [addDetailPage, addDownloadPage, addDeletePage, addFormPages, addImportPage];

export class Admin<Tables = UntypedTables, Role extends string = string> {
  readonly #services: AdminServices;

  /** @internal */
  constructor(services: AdminServices) {
    this.#services = services;
  }

  /** Adds the pages of a table or a view. */
  addResource<Name extends keyof Tables & string>(name: Name, options: ResourceOptions<Tables, Name, Role> = {}): void {
    const { resources } = this.#services;
    checkNames('addResource', 'table', [name], [...resources.keys()]);
    this.#add(resources.get(name) as Resource, options as ResourceOptions);
  }

  /** Sets who sees which of a table's titles through foreign keys. The table gets no pages. */
  addLookup<Name extends keyof Tables & string>(
    name: Name,
    options: LookupTableOptions<Tables, Name, Role> = {},
  ): void {
    const { resources } = this.#services;
    checkNames('addLookup', 'table', [name], [...resources.keys()]);
    configureLookup(resources.get(name) as Resource, options as LookupTableOptions);
  }

  /** Adds every table and view that has not been added, with the line items and junction tables that its schema suggests. */
  addAllResources(): void {
    const isSelectable = (target: Resource): boolean => target.isAdded || !isOwnTable(target);
    for (const resource of [...this.#services.resources.values()])
      if (!resource.isAdded && !isOwnTable(resource)) this.#add(resource, inferRelations(resource, isSelectable));
  }

  #add(resource: Resource, options: ResourceOptions): void {
    const services = this.#services;
    const { permissions, readOnly } = services.options;
    if (options.attachments && !services.store.hasHistory)
      rejectOption(`addResource("${resource.name}")`, '"attachments" needs the tables that "history: false" omits');
    // Permissions for single fields alone leave the operations at their defaults.
    const hasOperations = Object.keys(options.permissions ?? {}).some((name) => name !== 'fields');
    const defaults = permissions ?? { read: true, create: true, update: true, delete: true };
    configureResource(resource, {
      ...options,
      permissions: { ...(!hasOperations && defaults), ...options.permissions },
      ...(readOnly && { readOnly, actions: {} }),
    });
    // The navigation and the home page list resources in the order in which they were added.
    services.resources.delete(resource.name);
    services.resources.set(resource.name, resource);
    addListPage(services, resource);
    if (resource.keyNames.length === 0) return;
    for (const addPage of RECORD_PAGES) addPage(services, resource);
  }
}
