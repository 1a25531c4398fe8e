import t from 'tap';
import { pickAccepting } from '../../../../dist/check/tune/cookies/banner.js';

const pick = (...texts) => texts[pickAccepting(texts.map((text) => ({ text, names: '' })))];

t.test('the button that accepts the most is pressed, in any common language', async (t) => {
  for (const texts of [
    ['Cookie Settings', 'Accept only necessary', 'Accept', 'Accept All'],
    ['I do not agree', 'Disagree', 'Read more', 'Ok'],
    ['Nur essenzielle Cookies akzeptieren', 'Auswahl erlauben', 'Alle akzeptieren'],
    ['Continuer sans accepter', 'Tout refuser', 'J’accepte'],
    ['No acepto', 'Rechazar', 'Aceptar todas'],
    ['Nie zgadzam się', 'Akceptuję'],
    ['同意しない', '同意する'],
  ]) {
    t.equal(pick(...texts), texts.at(-1));
  }
});

t.test(
  'where no word is known, the markup decides, and otherwise nothing is pressed',
  async (t) => {
    const buttons = ['btn accept-necessary', 'btn deny', 'btn accept'].map((names) => ({
      text: '✓',
      names,
    }));
    t.equal(pickAccepting([undefined, ...buttons]), 3);
    t.equal(pick('Book now', 'Cookies', 'Close'), undefined);
  },
);
