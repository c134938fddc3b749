import { builtinsFor, makeTuple, PyIterator, TYPES, typeOf } from '../../values/index.js';
import { PyModule } from '../module.js';

export function typeNames(): Record<string, unknown> {
  const { str, type } = builtinsFor({ python2: true });
  const callable = typeOf(typeNames);
  return {
    BooleanType: TYPES.bool,
    BuiltinFunctionType: callable,
    BuiltinMethodType: callable,
    DictionaryType: TYPES.dict,
    DictType: TYPES.dict,
    FloatType: TYPES.float,
    FunctionType: callable,
    GeneratorType: typeOf(new PyIterator([])),
    IntType: TYPES.int,
    LambdaType: callable,
    ListType: TYPES.list,
    LongType: TYPES.int,
    MethodType: callable,
    ModuleType: typeOf(new PyModule('types')),
    NoneType: typeOf(null),
    ObjectType: TYPES.object,
    SliceType: TYPES.slice,
    StringType: str,
    StringTypes: makeTuple([str, str]),
    TupleType: TYPES.tuple,
    TypeType: type,
    UnicodeType: str,
    XRangeType: TYPES.range,
  };
}
