import { test } from 'vitest';
import { expectFaults } from '../check/support.js';

test("albatross check knows the admin's pages and templates", () => {
  expectFaults({
    'app.ts': `import { createApp } from 'albatross-ts';
      import { createAdmin } from 'albatross-ts/admin';
      const app = createApp({ templatePath: 'templates', secret: '' });
      const admin = await createAdmin(app, { database: 'app.sqlite', auth: false, path: '/admin' });
      admin.addResource('orders');
      app.page('/', { template: 'home.html' });`,
    'templates/orders.html': '<al-include name="admin/list.html">',
    'templates/home.html': [
      `<al-value expr="url('/admin') + url('/admin/orders/new') + url('/admin/orders/:id', id=1)">
      <al-value expr="url(§'/admin/order')">`,
      'no page or route',
    ],
  });
});
