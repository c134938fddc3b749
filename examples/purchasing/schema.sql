PRAGMA journal_mode = WAL;

CREATE TABLE suppliers (
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL DEFAULT 'company' CHECK (kind IN ('company', 'person')),
  name TEXT NOT NULL UNIQUE,
  tax_number TEXT,
  date_of_birth DATE,
  email TEXT
);
CREATE TABLE products (
  id INTEGER PRIMARY KEY,
  sku TEXT NOT NULL UNIQUE,
  name TEXT NOT NULL,
  price NUMERIC(10, 2) NOT NULL CHECK (price >= 0)
);
CREATE TABLE orders (
  id INTEGER PRIMARY KEY,
  supplier_id INTEGER NOT NULL REFERENCES suppliers,
  delivery_date DATE NOT NULL,
  status TEXT NOT NULL DEFAULT 'draft' CHECK (status IN ('draft', 'approved')),
  total NUMERIC(12, 2) NOT NULL DEFAULT 0,
  notes TEXT
);
CREATE TABLE order_lines (
  id INTEGER PRIMARY KEY,
  order_id INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE,
  product_id INTEGER NOT NULL REFERENCES products,
  quantity INTEGER NOT NULL DEFAULT 1 CHECK (quantity > 0),
  price NUMERIC(10, 2) NOT NULL CHECK (price >= 0)
);
CREATE INDEX order_lines_order ON order_lines (order_id);

-- Sample data.
INSERT INTO suppliers (kind, name, tax_number, date_of_birth) VALUES
  ('company', 'Northern Fasteners', 'GB 100 2000 30', NULL),
  ('company', 'Harbour Tools', 'GB 400 5000 60', NULL),
  ('person', 'Sample Joiner', NULL, '1984-05-17');
INSERT INTO products (sku, name, price) VALUES
  ('B-8', 'Bolt M8', 14.72), ('BC-24', 'Bolt cutter', 74.10), ('N-8', 'Nut M8', 6.35), ('S-2', 'Oak shelf', 120);
INSERT INTO orders (supplier_id, delivery_date, status, total) VALUES
  (1, date('now', 'start of month', '-2 months'), 'approved', 421.40),
  (3, date('now', 'start of month', '-1 month'), 'approved', 720),
  (2, date('now', '+7 days'), 'draft', 222.30);
INSERT INTO order_lines (order_id, product_id, quantity, price) VALUES
  (1, 1, 20, 14.72), (1, 3, 20, 6.35), (2, 4, 6, 120), (3, 2, 3, 74.10);
