export const FILES = {
  'rooms.ts': `// Größe 😀
export interface Room {
  /** As it stands on the door. */
  name: string;
  hasScreen: boolean;
}
export interface Person { name: string }
export class Hall implements Room { hasScreen = true; constructor(public name: string) {} }
const name = 'Attic';
export const rooms: Room[] = [{ name, hasScreen: false }];
export const labels = rooms.map(({ name }) => name + rooms[0]?.['name']);
export const keeper: Person = { name: 'Ada' };
`,
  'app.ts': `import { createApp } from 'albatross-ts';
import { keeper, rooms } from './rooms.js';
export const app = createApp({ templatePath: 'views/desk', secret: '' });
app.page('/rooms/:id', {
  template: 'list.html',
  state: () => ({ draft: rooms[0]! }),
  data: () => ({ rooms, keeper, today: new Date() }),
  actions: { save(ctx) { ctx.flash(ctx.state.draft.name); } },
});
app.page('/mail', { template: 'mail.tmpl', data: () => ({ rooms }) });
`,
  'views/desk/layout.html': `<al-macro name="page"><al-usearg name="title"><al-value expr="keeper.name"><al-usearg></al-macro>\n`,
  'views/desk/list.html': `<al-include name="layout.html">
<al-expand name="page" titlearg="Rooms">
<al-for vars="room" expr="rooms"><al-value expr="room.name, room.has_screen, today.year"></al-for>
<al-form><al-input name="draft.name"><button name="save">Save</button></al-form>
<al-a expr="url('/mail')">Mail</al-a>
</al-expand>
`,
  'views/desk/mail.tmpl': '#def line($room)\n$room.name\n#end def\n#for $each in $rooms\n$line($each)\n#end for\n',
  'views/desk/part.html': '<al-comment>@data { total: number }</al-comment>\n<al-value expr="total">\n',
};
export const LIST = 'views/desk/list.html';
export const MAIL = 'views/desk/mail.tmpl';
