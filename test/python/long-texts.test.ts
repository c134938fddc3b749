import { compile } from 'albatross-ts';
import { expect, test } from 'vitest';

test('long texts of one length are indexed by code point, alternately and in turn', () => {
  const texts = ['é😀'.repeat(200), 'a中b'.repeat(200), '😀é'.repeat(200)];
  const source = `#for $index in $range(400)
#for $text in $texts
$text[$index]$text[-1 - $index]$len($text) #slurp
#end for
#end for`;
  const describeItem = (characters, index) => `${characters[index]}${characters.at(-1 - index)}${characters.length} `;
  const expected = Array.from({ length: 400 }, (_, index) => texts.map((text) => describeItem([...text], index)));
  expect(compile(source, { syntax: 'cheetah' }).render({ texts })).toBe(expected.flat().join(''));
});
