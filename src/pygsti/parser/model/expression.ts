/** A matrix entry: arithmetic on complex numbers. It is parsed, never run. */

import { LIMITS, overLimit } from '../limits';
import { Cursor, toNumber, unexpected, type Word } from '../words';

export type Complex = [re: number, im: number];

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;

export function evaluate(word: Word): Complex {
  const plain = toNumber(word.text);
  if (!Number.isNaN(plain)) {
    return [plain, 0];
  }
  const value = new ExpressionParser(word.text, word.place).whole();
  if (!value.every(Number.isFinite)) {
    throw unexpected('an entry with a finite value', word);
  }
  return value;
}

class ExpressionParser extends Cursor {
  whole(): Complex {
    const value = this._sum();
    return this.next ? this.expect('+, -, *, /, ** or the end of the entry') : value;
  }

  private _sum(): Complex {
    let [re, im] = this._product();
    while (this.next === '+' || this.next === '-') {
      // The sign is read as part of the next term.
      const term = this._product();
      re += term[0];
      im += term[1];
    }
    return [re, im];
  }

  private _product(): Complex {
    let value = this._signed();
    while (this.next === '*' || this.next === '/') {
      value = (this.text[this.at++] === '*' ? multiply : divide)(value, this._signed());
    }
    return value;
  }

  /** As in Python, `**` binds tighter than a sign on its left, and looser than one on its right. */
  private _signed(): Complex {
    if (this.depth++ > LIMITS.nesting) {
      this.fail(overLimit('levels of nesting', LIMITS.nesting));
    }
    let value: Complex;
    if (this.take('-')) {
      const [re, im] = this._signed();
      value = [0 - re, 0 - im];
    } else if (this.take('+')) {
      value = this._signed();
    } else {
      value = this._atom();
      value = this.take('**') ? power(value, this._signed()) : value;
    }
    this.depth--;
    return value;
  }

  private _atom(): Complex {
    const number = this.match(NUMBER);
    if (number) {
      return this.take('j') || this.take('J') ? [0, Number(number)] : [Number(number), 0];
    }
    if (this.take('pi')) {
      return [Math.PI, 0];
    }
    const isRoot = this.take('sqrt(');
    if (!isRoot && !this.take('(')) {
      this.expect('a number, pi, sqrt( or (');
    }
    const value = this._sum();
    if (!this.take(')')) {
      this.expect(') with no blanks before it');
    }
    return isRoot ? squareRoot(value) : value;
  }
}

function multiply([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

function divide([a, b]: Complex, [c, d]: Complex): Complex {
  const norm = c * c + d * d;
  return d === 0 ? [a / c, b / c] : [(a * c + b * d) / norm, (b * c - a * d) / norm];
}

function squareRoot([re, im]: Complex): Complex {
  if (im !== 0) {
    return power([re, im], [0.5, 0]);
  }
  return re < 0 ? [0, Math.sqrt(-re)] : [Math.sqrt(re), 0];
}

function power([a, b]: Complex, [c, d]: Complex): Complex {
  if (b === 0 && d === 0 && (a >= 0 || Number.isInteger(c))) {
    return [a ** c, 0];
  }
  const [logSize, angle] = [Math.log(Math.hypot(a, b)), Math.atan2(b + 0, a)];
  const [size, phase] = [Math.exp(c * logSize - d * angle), d * logSize + c * angle];
  return [size * Math.cos(phase), size * Math.sin(phase)];
}
