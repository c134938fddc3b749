import { messageOf } from '../../errors/classes.js';
import { Template } from '../../languages/cheetah/index.js';

const searchList = [{ bird: { name: 'kea', calls: ['kee', 'aa'] }, tag: '<b>' }];

const CHECKS: readonly (readonly [name: string, source: string, expected: string])[] = [
  ['placeholders', '$bird.name.upper ${bird.calls[0]}! \\$5', 'KEA kee! $5'],
  ['loops and conditions', '#for i in range(4)\n  #if $i % 2\n$i\n  #end if\n#end for\n', '1\n3\n'],
  ['methods', '#def twice(x, gap="-"): $x$gap$x\n$twice(1) $twice(2, gap="+")', '1-1 2+2'],
  ['Python', '${7 / 2} ${-7 // 2} ${2 ** 70} ${"%05.1f" % 3.14159}', '3.5 -4 1180591620717411303424 003.1'],
  ['modules', '#import re\n$re.sub(r"(\\w)\\1", r"\\1", "".join($bird.calls))', 'kea'],
  ['filters', '#filter WebSafe: $tag', '&lt;b&gt;'],
  ['includes', '#set global x = 3\n#include source="$x $bird.name"', '3 kea'],
  ['error catchers', '#errorCatcher Echo\n$absent.name', '$absent.name'],
];

/** Fills a few templates, to show that the installation works. */
export function selfCheck(): void {
  let failures = 0;
  for (const [name, source, expected] of CHECKS) {
    let fault: string | undefined;
    try {
      const text = new Template(source, { searchList }).toString();
      if (text !== expected) fault = `expected ${JSON.stringify(expected)}, got ${JSON.stringify(text)}`;
    } catch (error) {
      fault = messageOf(error);
    }
    if (fault !== undefined) failures++;
    process.stdout.write(fault === undefined ? `ok      ${name}\n` : `FAILED  ${name}: ${fault}\n`);
  }
  process.stdout.write(`${CHECKS.length - failures} of ${CHECKS.length} checks passed\n`);
  if (failures > 0) process.exitCode = 1;
}
