import { readScriptFile, type ScriptFile, weightOfScript } from '../../js/file.js';
import { type ScriptReason, scriptReasons } from '../../reasons.js';
import { fetchedWhole, type WholeKind } from './whole.js';

export const script = (goal: 'classic' | 'module'): WholeKind<ScriptFile, ScriptReason> =>
  fetchedWhole<ScriptFile, ScriptReason>({
    noun: 'script',
    asks: { accept: '*/*' },
    type: /^\s*(text|application)\/(x-)?(java|ecma)script\s*(;|$)/i,
    otherType: 'not-script',
    tooLarge: 'script-too-large',
    isCopied: false,
    maxBytes: ({ scriptBytes }) => scriptBytes,
    read(file, { encoding, release }) {
      release?.();
      return readScriptFile(file, goal, encoding);
    },
    served: (file, { sealed }) =>
      !file.isSealed === !sealed ? file : { ...file, isSealed: sealed },
    weigh: weightOfScript,
    core: ({ facts }) => facts,
    identify: ({ digest, isSealed }) => `${digest} ${isSealed}`,
    size: ({ size }) => size,
    explain: (reason) => scriptReasons[reason],
  });
