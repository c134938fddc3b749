// One process with an admin. With `crashesAfterCommit`, it ends as soon as a record has been committed.
import { DatabaseSync } from 'node:sqlite';
import { createApp } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { serve } from 'albatross-ts/node';

const { path, crashesAfterCommit, ...options } = JSON.parse(process.argv[2]);
const database = new DatabaseSync(path);
const app = createApp({ ...options, logger: false });
(await createAdmin(app, { database, auth: false })).addResource('tags');
const execute = database.exec.bind(database);
database.exec = (statement) => {
  execute(statement);
  if (crashesAfterCommit && statement === 'COMMIT') process.kill(process.pid, 'SIGKILL');
};
process.send((await serve(app, { port: 0, host: '127.0.0.1' })).url);
