// Writes a small site about a venue's rooms: node examples/static-site/main.ts FOLDER
import { readFileSync } from 'node:fs';
import { DefinitionList, List, Series, Table, tags } from 'albatross-ts/html';

const { h1, h2, p } = tags;

const rooms = [
  { slug: 'library', name: 'Library', seats: 8, rate: 30, equipment: ['Screen', ['HDMI', 'USB-C'], 'Whiteboard'] },
  { slug: 'café', name: 'Café & terrace', seats: 24, rate: 55, equipment: ['Coffee machine', 'Awning'] },
  { slug: 'hall', name: 'Hall <ground floor>', seats: 120, rate: 140, equipment: ['Stage', 'Hearing loop'] },
];

const folder = process.argv[2];
if (!folder) {
  console.error('Name the folder to write the site into.');
  process.exit(2);
}

const site = new Series({
  title: 'Harbour Rooms',
  stylesheets: ['site.css'],
  header: (page) => page.linkTo(page.home),
  footer: 'Rates are by the hour.',
});
site.addFile('site.css', readFileSync(new URL('site.css', import.meta.url)));

const home = site.add('index.html', { title: 'Harbour Rooms' });
home.append(h1(home.title), p('Meeting rooms by the water.'), home.contents());

const overview = site.add('rooms/index.html', { title: 'Rooms' });
const listed = rooms.map((room) => {
  const page = site.add(`rooms/${room.slug}.html`, { title: room.name, up: overview });
  page.append(h1(room.name), new DefinitionList({ Seats: room.seats, Rate: room.rate }));
  page.append(h2('Equipment'), new List(room.equipment));
  return { ...room, page };
});

overview.append(
  h1(overview.title),
  new Table(listed, {
    rowHeadings: true,
    columns: [
      { heading: 'Room', value: ({ page }) => overview.linkTo(page), footer: 'All rooms' },
      {
        heading: 'Seats',
        value: 'seats',
        class: 'number',
        footer: (all) => all.reduce((sum, { seats }) => sum + seats, 0),
      },
      { heading: 'Rate', value: ({ rate }) => rate.toFixed(2), class: 'number' },
    ],
  }),
);

console.log(`Wrote ${site.write(folder).length} files to ${folder}`);
