import { Command, Option } from 'commander';
import { withEncodingFlags } from '../encodings.js';
import { packageVersion } from '../program.js';
import { compile } from './compile.js';
import { fill } from './fill.js';
import { selfCheck } from './self-check.js';

const COMMANDS = ['compile', 'fill', 'help', 'options', 'test', 'version'];

const EXAMPLES = `
Any start of a command's name will do, so "cheetah c" is "cheetah compile".

Examples:
  cheetah fill --json data.json report       writes report.html from report.tmpl
  cheetah fill -p --env - < motd.tmpl        fills standard input to standard output
  cheetah compile -R --idir src --odir lib   writes a module for each template under src`;

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function fileCommand(name: string, description: string, outputExtension: string): Command {
  return new Command(name)
    .description(description)
    .argument('[files...]', 'templates, with or without their extension; - is standard input')
    .option('--idir <folder>', 'the folder that the file names start from')
    .option('--odir <folder>', 'the folder to write to')
    .option('--iext <extension>', 'the extension of templates', 'tmpl')
    .option('--oext <extension>', 'the extension of the output', outputExtension)
    .option('-R, --recurse', 'take the templates in folders and their subfolders')
    .option('--flat', 'write no subfolders')
    .option('--nobackup', 'do not keep a replaced file as NAME.bak')
    .option('-p, --stdout', 'write to standard output')
    .option('--path <folder>', 'a further folder of includes and parents (repeatable)', collect)
    .option('--setting <name=value>', 'a compiler setting (repeatable)', collect)
    .addOption(
      new Option('--escape <mode>', 'escape values for HTML (default: none)').choices(['context', 'html', 'none']),
    )
    .option('--exact', 'only what Python and Cheetah have: no JavaScript members or camelCase names', true)
    .option('--no-exact', "also JavaScript's members, camelCase names, true, false and null")
    .option('--encoding <name>', 'the encoding of templates that do not show their own')
    .option('--debug', 'show how the command line was understood, on standard error');
}

export function cheetahProgram(): Command {
  const compiling = fileCommand(
    'compile',
    'Write each template as an ES module, with declarations and a source map',
    'js',
  ).action(compile);
  const filling = withEncodingFlags(fileCommand('fill', 'Fill each template and write the result', 'html'))
    .option('--json <file>', 'put the object in a JSON file in the search list (repeatable)', collect)
    .option('--env', 'put the environment in the search list')
    .option('--catalogue <file>', 'translate with a .po or .mo file')
    .addOption(new Option('--pickle <file>').hideHelp())
    .action(fill);
  const print = (text: string): void => void process.stdout.write(text);
  const program = new Command('cheetah')
    .description('Compile and fill Cheetah templates.')
    .version(packageVersion())
    .helpCommand('help [command]', 'Print this help, or that of a command')
    .addHelpText('after', EXAMPLES)
    .addCommand(compiling)
    .addCommand(filling);
  program
    .command('options')
    .description('Print the options of compile and fill')
    .action(() => print(`${compiling.helpInformation()}\n${filling.helpInformation()}`));
  program.command('test').description('Check that the installation works').action(selfCheck);
  program
    .command('version')
    .description('Print the version')
    .action(() => print(`${packageVersion()}\n`));
  return program;
}

export function withCommandSpelledOut([node = '', script = '', first, ...rest]: readonly string[]): string[] {
  if (!first) return [node, script];
  return [node, script, COMMANDS.find((name) => name.startsWith(first)) ?? first, ...rest];
}
