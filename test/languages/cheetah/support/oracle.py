"""Fills templates with real Cheetah. Reads a JSON list of cases and prints a JSON list of outcomes."""
import copy
import importlib
import json
import os
import resource
import sys
import tempfile
import warnings

from Cheetah.Template import Template

warnings.simplefilter('ignore')
sys.dont_write_bytecode = True
# A generated template that never ends must not take the machine's memory with it.
resource.setrlimit(resource.RLIMIT_AS, (2 ** 30, 2 ** 30))


def fill(case):
    try:
        compiled = Template.compile(
            case['source'], compilerSettings=case.get('settings', {}), cacheCompilationResults=False, useCache=False)
    except Exception as error:
        return {'refused': type(error).__name__}
    try:
        data = copy.deepcopy(case.get('data', {}))
        template = compiled(searchList=[data])
        texts = [str(template)]
        for change in case.get('refills', []):
            data.update(change.get('data', {}))
            if 'refresh' in change:
                template.refreshCache(change['refresh'])
            texts.append(str(template))
        return {'text': '\f'.join(texts)}
    except Exception as error:
        return {'raised': type(error).__name__}


def fill_among_files(case):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in case['files'].items():
            with open(os.path.join(folder, name), 'w', newline='') as file:
                file.write(text)
            if name.endswith('.tmpl'):
                stem = name[:-len('.tmpl')]
                with open(os.path.join(folder, stem + '.py'), 'wb') as file:
                    file.write(Template.compile(text, returnAClass=False, moduleName=stem, className=stem))
        os.chdir(folder)
        sys.path.insert(0, folder)
        importlib.invalidate_caches()
        try:
            return fill(case)
        finally:
            sys.path.pop(0)
            os.chdir('/')
            for name in case['files']:
                sys.modules.pop(name.split('.')[0], None)


cases = json.load(sys.stdin)
results, sys.stdout = sys.stdout, sys.stderr
json.dump([fill_among_files(case) if 'files' in case else fill(case) for case in cases], results)
