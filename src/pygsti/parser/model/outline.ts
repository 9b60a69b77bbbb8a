/** The structure of a model file. Its entries stay text, as the settings may come last. */

import { GstError, quote, type Place } from '../errors';
import { partOf, unexpected, type Word } from '../words';

/** In order of precedence. */
export const FORMS = {
  vector: ['StateVec', 'DensityMx', 'LiouvilleVec'],
  matrix: ['UnitaryMx', 'UnitaryMxExp', 'LiouvilleMx']
};

export type Role = 'prep' | 'povm' | 'effect' | 'gate' | 'instrument' | 'member';

const ROLES: Record<Role, { kinds: string[]; label?: [RegExp, string]; holds?: Role }> = {
  prep: { kinds: ['PREP', 'TP-PREP', 'STATIC-PREP'], label: [/^rho/, 'rho'] },
  povm: { kinds: ['POVM', 'TP-POVM'], label: [/^M/, 'M'], holds: 'effect' },
  effect: { kinds: ['EFFECT', 'STATIC-EFFECT'] },
  gate: {
    kinds: ['GATE', 'TP-GATE', 'STATIC-GATE', 'COMPOSED-GATE'],
    label: [/^G|^\[\]$/, 'G, or is []']
  },
  instrument: { kinds: ['Instrument', 'TP-Instrument'], label: [/^I/, 'I'], holds: 'member' },
  member: { kinds: ['IGATE', 'STATIC-IGATE'] }
};
const SETTINGS = ['STATESPACE', 'BASIS', 'GAUGEGROUP'];
const FORM_LINE = new RegExp(`^(\\d*)(${[...FORMS.vector, ...FORMS.matrix].join('|')})$`);

export interface Form {
  name: string;
  place: Place;
  rows: Word[];
}

export interface Part {
  role: Role;
  kind: string;
  label: string;
  place: Place;
  /** By name; in a composed gate, by number and name. */
  forms: Map<string, Form>;
  members: Part[];
}

function roleOf(kind: string): Role | undefined {
  return (Object.keys(ROLES) as Role[]).find(role => ROLES[role].kinds.includes(kind));
}

/** Whether a line opens an object or gives a setting. */
export function isModelLine(text: string): boolean {
  const kind = /^([\w-]+)[ \t]*:/.exec(text)?.[1] ?? '';
  return SETTINGS.includes(kind) || roleOf(kind.replace(/^CPTP-/, '')) !== undefined;
}

export class Outline {
  readonly settings = new Map<string, Word>();
  readonly parts: Part[] = [];
  private _group: Part | undefined;
  private _part: Part | undefined;
  private _form: Form | undefined;

  add(line: Word): void {
    const { text } = line;
    const colon = text.indexOf(':');
    if (text[0] === '#' || /^[\w.-]+[ \t]*=/.test(text)) {
      return;
    }
    if (text === '') {
      this._form = undefined;
    } else if (text.startsWith('END')) {
      this._group = this._part = this._form = undefined;
    } else if (colon >= 0) {
      this._form = undefined;
      this._open(partOf(line, 0, colon), partOf(line, colon + 1));
    } else if (this._part && FORM_LINE.test(text)) {
      this._openForm(this._part, line);
    } else if (this._form) {
      this._form.rows.push(line);
    } else {
      const form = `the name of a form (${Object.values(FORMS).flat().join(', ')}) or `;
      throw unexpected(`${this._part ? form : ''}a line such as 'GATE: Gx'`, line);
    }
  }

  private _open(kind: Word, label: Word): void {
    if (SETTINGS.includes(kind.text)) {
      this.settings.set(kind.text, label);
      return;
    }
    const role = this._checkKind(kind);
    const [pattern, start] = ROLES[role].label ?? [/./];
    if (!pattern.test(label.text)) {
      throw unexpected(start ? `a label that starts with ${start}` : 'a label', label);
    }
    const part: Part = {
      role,
      kind: kind.text,
      label: label.text,
      place: kind.place,
      forms: new Map(),
      members: []
    };
    (this._group?.members ?? this.parts).push(part);
    if (ROLES[role].holds) {
      [this._group, this._part] = [part, undefined];
    } else {
      this._part = part;
    }
  }

  private _checkKind(kind: Word): Role {
    if (kind.text.startsWith('CPTP-')) {
      const reason = `${quote(kind.text)} is not supported: write it without CPTP-`;
      throw new GstError(reason, kind.place);
    }
    const role = roleOf(kind.text);
    const inner = this._group && ROLES[this._group.role].holds;
    if (inner && role !== inner) {
      const close = `END to close ${quote(this._group!.label)}`;
      throw unexpected(`${ROLES[inner].kinds.join(', ')} or ${close}`, kind);
    }
    if (!role || (!inner && !ROLES[role].label)) {
      const kinds = Object.values(ROLES).flatMap(({ kinds, label }) => (label ? kinds : []));
      throw unexpected(`one of ${[...kinds, ...SETTINGS].join(', ')}`, kind);
    }
    return role;
  }

  private _openForm(part: Part, line: Word): void {
    const [, number, name] = FORM_LINE.exec(line.text)!;
    if (part.kind === 'COMPOSED-GATE' && !(number && FORMS.matrix.includes(name))) {
      throw unexpected('a numbered matrix form, such as 0UnitaryMx', line);
    }
    if (part.kind !== 'COMPOSED-GATE' && number) {
      throw unexpected('a form with no number, as this is not a COMPOSED-GATE', line);
    }
    const key = number ? `${Number(number)}${name}` : name;
    if (part.forms.has(key)) {
      throw unexpected(`each form of ${quote(part.label)} once, but this is a repeat`, line);
    }
    part.forms.set(key, (this._form = { name, place: line.place, rows: [] }));
  }
}

/** The forms that count: one, or the factors of a composed gate from the rightmost on. */
export function formsOf({ role, kind, label, place, forms }: Part): Form[] {
  const names = role === 'prep' || role === 'effect' ? FORMS.vector : FORMS.matrix;
  const pick = (prefix: string): Form => {
    const keys = names.map(name => prefix + name);
    const key = keys.find(key => forms.has(key));
    if (!key) {
      throw new GstError(`expected ${quote(label)} to have one of ${keys.join(', ')}`, place);
    }
    return forms.get(key)!;
  };
  if (kind !== 'COMPOSED-GATE') {
    return [pick('')];
  }
  const factors = new Set(Array.from(forms.keys(), key => parseInt(key))).size;
  return Array.from({ length: Math.max(1, factors) }, (_, number) => pick(String(number)));
}
