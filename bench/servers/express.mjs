import express from 'express';
import session from 'express-session';
import { createTempDirectory } from '../support/folder.mjs';
import { EMBEDDED, peerStore, rows, SECRET } from './page.mjs';

const app = express();
app
  .set('views', createTempDirectory({ 'page.ejs': EMBEDDED }))
  .set('view engine', 'ejs')
  .set('etag', false);
app.use(session({ secret: SECRET, store: await peerStore(), resave: false, saveUninitialized: false }));
app.get('/', (request, response) => {
  request.session.count = (request.session.count ?? 0) + 1;
  response.render('page', { it: { count: request.session.count, rows } });
});
const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
