import { createBackOffice } from './support.js';

export const SHOP_SQL = `
  CREATE TABLE suppliers (id $id, name varchar(20) NOT NULL UNIQUE, region text NOT NULL DEFAULT 'north', rating integer CHECK (rating <= 5));
  CREATE TABLE products (id $id, name text NOT NULL, price numeric(10, 2) NOT NULL, region text, photo $blob);
  CREATE TABLE tags (id $id, name text NOT NULL);
  CREATE TABLE product_tags (
    product_id integer NOT NULL REFERENCES products (id), tag_id integer NOT NULL REFERENCES tags (id),
    PRIMARY KEY (product_id, tag_id));
  CREATE TABLE orders (
    id $id, number text NOT NULL UNIQUE, supplier_id integer NOT NULL REFERENCES suppliers (id),
    status text NOT NULL DEFAULT 'draft' CHECK (status IN ('draft', 'approved')), notes text, budget integer);
  CREATE TABLE order_lines (
    id $id, order_id integer NOT NULL REFERENCES orders (id), product_id integer NOT NULL REFERENCES products (id),
    quantity integer NOT NULL DEFAULT 1 CHECK (quantity > 0), price numeric(10, 2) NOT NULL, UNIQUE (order_id, product_id));
  INSERT INTO suppliers (name, region) VALUES ('Acme', 'north'), ('Borealis', 'south');
  INSERT INTO products (name, price, region) VALUES ('Bolt', 1.5, 'north'), ('Bolt cutter', 74.1, 'north'), ('Nut', 0.2, 'south');
  INSERT INTO tags (name) VALUES ('steel'), ('tool'), ('secret');
  INSERT INTO product_tags VALUES (1, 1), (1, 3);
  INSERT INTO orders (number, supplier_id) VALUES ('PO-1', 1);
  INSERT INTO order_lines (order_id, product_id, quantity, price) VALUES (1, 1, 10, 1.5), (1, 3, 20, 0.2)`;

/** `resources` has the options of `addResource` by table. Ida is signed in, with the role `buyer`. */
export async function createShop(createDatabase, resources, sql = SHOP_SQL, adminOptions = {}, appOptions = {}) {
  const database = await createDatabase(sql);
  const office = await createBackOffice(database, adminOptions, appOptions);
  for (const [name, options] of Object.entries(resources)) office.admin.addResource(name, options);
  const readHistory = async () =>
    (await database.query('SELECT * FROM albatross_history ORDER BY changed_at, sequence')).map(
      ({ action, table_name, record_key, changes }) => [action, table_name, record_key, JSON.parse(changes)],
    );
  return { ...office, database, query: database.query, readHistory, ida: await office.createUser('Ida', 'buyer') };
}

/** Returns the messages of a form's summary, each with the label of its field. */
export const getErrors = (page) => page.find('.error-summary li').map(({ text }) => text);
