import { describe, expect, it } from 'vitest';
import { parseModel, readDocument } from '..';
import { expectClose, expectError } from './helpers';

const R = Math.SQRT1_2;
const QUBIT = 'BASIS: pp 4\n';
const rows = (text: string) => text.split(';').map(row => row.trim().split(' ').map(Number));
const lines = (text: string) => text.replaceAll(/; ?/g, '\n');
const model = (text: string) => parseModel(lines(text));
const X90 = '1 0 0 0; 0 1 0 0; 0 0 0 -1; 0 0 1 0';
const CNOT = '1 0 0 0; 0 1 0 0; 0 0 0 1; 0 0 1 0';

describe('forms', () => {
  it.each([
    ['pp 4', 'StateVec; 1 1j', [2 * R, 0, 2 * R, 0]],
    ['pp 4', 'LiouvilleVec; 9 9 9 9; DensityMx; 0 0; 0 1', [R, 0, 0, -R]],
    ['std 4', 'DensityMx; 1 2; 3 4', [1, 2, 3, 4]],
    ['gm 9', 'StateVec; 0 0 1', [3 ** -0.5, 0, 0, 0, 0, 0, 0, 0, -2 / 6 ** 0.5]],
    ['qt 9', 'DensityMx; 0 1 0; 1 0 0; 0 0 0', [0, 0, 0, 0, 1, 0, 0, 0, 1]]
  ])('converts a vector in %s: %s', (basis, form, vector) => {
    expectClose(model(`PREP: rho0; ${form}; BASIS: ${basis}`).preps[0].vector, vector);
  });

  it.each([
    'UnitaryMx; 1/sqrt(2) -1j/sqrt(2); -1j/sqrt(2) 1/sqrt(2)',
    'UnitaryMxExp; 0 pi/4; pi/4 0',
    'UnitaryMxExp; 7 pi/4+100*pi; pi/4+100*pi 7',
    `note = a:b; LiouvilleMx; # rows; ${X90}`
  ])('converts a gate: %s', form => {
    expectClose(model(`${QUBIT}TP-GATE: Gx; ${form}`).gates[0].matrix, rows(X90));
  });

  it('multiplies factors with 0 rightmost', () => {
    const text = `${QUBIT}COMPOSED-GATE: Gc; 1UnitaryMx; 1 0; 0 1j; 0LiouvilleMx; ${X90}`;
    expectClose(model(text).gates[0].matrix, rows('1 0 0 0; 0 0 0 1; 0 1 0 0; 0 0 1 0'));
  });

  it.each([
    ['-2**2', -4],
    ['2**3**2', 512],
    ['2**-1*4', 2],
    ['1-2-3', -4],
    ['8/4/2', 1],
    ['-(1+2)*2e-1', -0.6],
    ['sqrt(-4)*1j', -2],
    ['(1+1j)**2/2j', 1]
  ])('evaluates %s', (entry, value) => {
    expectClose(model(`BASIS: pp 1; PREP: rho; LiouvilleVec; ${entry}`).preps[0].vector, [value]);
  });
});

describe('state spaces', () => {
  const two = 'STATESPACE: 0(4)*1(4); BASIS: pp*pp 16';

  it('extends a gate on its targets by the identity', () => {
    const { basis, gates } = model(
      `${two}; GATE: Gx:0; LiouvilleMx; ${X90}; GATE: Gx; UnitaryMxExp; ` +
        '0 0 pi/4 0; 0 0 0 pi/4; pi/4 0 0 0; 0 pi/4 0 0'
    );
    expect(basis).toBe('pp');
    expectClose(gates[0].matrix, gates[1].matrix);
  });

  it('follows the order of the targets', () => {
    const small = model(`${two}; GATE: Gc; UnitaryMx; ${CNOT}`).gates[0].matrix;
    const written = small.map(row => row.join(' ')).join(';');
    // Qubit c, the last bit of the index, flips qubit a, the first.
    const flips = [0, 5, 2, 7, 4, 1, 6, 3].map(to =>
      Array.from({ length: 8 }, (_, from) => Number(from === to)).join(' ')
    );
    const { gates } = model(
      `STATESPACE: a(4)*b(4)*c(4); GATE: Gc:c:a; LiouvilleMx; ${written}; ` +
        `GATE: Gfull; UnitaryMx; ${flips.join(';')}`
    );
    expectClose(gates[0].matrix, gates[1].matrix);
  });

  it('adds blocks', () => {
    const { dim, gates } = model(`STATESPACE: L(1)+Q(4); GATE: Gx:Q; LiouvilleMx; ${X90}`);
    expect(dim).toBe(5);
    expect(gates[0].matrix).toEqual(rows('1 0 0 0 0; 0 1 0 0 0; 0 0 1 0 0; 0 0 0 0 -1; 0 0 0 1 0'));
  });

  it.each([
    ['BASIS: pp 2', 4, [[['*', 4]]]],
    ['STATESPACE: Q0(2); BASIS: pp 2', 4, [[['Q0', 4]]]],
    ['STATESPACE: Q(2)+L(1)', 5, [[['Q', 4]], [['L', 1]]]],
    ['BASIS: pp 4', 16, [[['*', 16]]]]
  ])('squares the old dims of %s', (settings, dim, stateSpace) => {
    const text = `PREP: rho0; LiouvilleVec; ${'0 '.repeat(dim)}; ${settings}`;
    expect(model(text)).toMatchObject({ dim, stateSpace });
  });
});

describe('objects', () => {
  it('reads groups, and replaces a repeated label in place', () => {
    const half = (sign: string) => `.5 0 0 ${sign}.5; 0 0 0 0; 0 0 0 0; ${sign}.5 0 0 .5`;
    const result = model(
      `${QUBIT}GAUGEGROUP: TP; TP-POVM: Mz; EFFECT: b; LiouvilleVec; 1 1 1 1; EFFECT: a; ` +
        'LiouvilleVec; 2 2 2 2; STATIC-EFFECT: b; LiouvilleVec; 3 3 3 3; END POVM; ' +
        `TP-Instrument: Iz; IGATE: 0; LiouvilleMx; ${half('')}; IGATE: 1; LiouvilleMx; ${half('-')}`
    );
    expect(result.gaugeGroup).toBe('TP');
    expect(result.povms[0].effects).toEqual([
      { label: 'b', vector: [3, 3, 3, 3] },
      { label: 'a', vector: [2, 2, 2, 2] }
    ]);
    expect(result.instruments[0].members[1]).toEqual({ label: '1', matrix: rows(half('-')) });
  });

  it('warns of an unknown gauge group', () => {
    const { content, warnings } = readDocument('model', `${QUBIT}GAUGEGROUP: Spam`);
    expect(content.gaugeGroup).toBeNull();
    expect(warnings).toEqual([{ line: 2, message: expect.stringContaining('Spam') }]);
  });

  const vector = `${QUBIT}PREP: rho0; LiouvilleVec; 0 0 0 `;
  it.each([
    ['PREP: rho0', '1:1', 'STATESPACE'],
    [`${vector}process.exit(1)`, '4:7', 'a number, pi'],
    [`${vector}1j`, '4:7', 'a real number'],
    [`${vector}1/0`, '4:7', 'finite'],
    [`${vector}9**9**9**9`, '4:7', 'finite'],
    [`${vector}${'('.repeat(9999)}`, '4:108', '100 levels'],
    [`${vector}0 0`, '4:1', 'expected 4 entries'],
    [`${vector}0; 0 0 0 0`, '5:1', 'expected 1 row'],
    [`${vector}0; ; 0 0 0 0`, '6:1', 'the name of a form'],
    ['BASIS: std 4; PREP: rho0; StateVec; 1 1j', '3:1', 'real'],
    [`${QUBIT}PREP: start`, '2:7', 'starts with rho'],
    [`${QUBIT}GATE: Gx; StateVec; 1 0`, '2:1', 'UnitaryMx'],
    [`${QUBIT}CPTP-PREP: rho0`, '2:1', 'not supported'],
    [`${QUBIT}EFFECT: 0`, '2:1', 'one of PREP'],
    [`${QUBIT}POVM: Mz; GATE: Gx`, '3:1', "END to close 'Mz'"],
    [`${QUBIT}TP-PREP: rho0; StateVec; 1 1`, '2:1', 'start with 0.7071'],
    [`${QUBIT}TP-GATE: Gx; UnitaryMx; 1 0; 0 0.5`, '2:1', 'the row 1, 0, 0'],
    [`${QUBIT}TP-Instrument: Iz`, '2:1', 'sum'],
    [`${QUBIT}TP-POVM: Mz; EFFECT: 0; StateVec; 1 0`, '2:1', 'two effects'],
    [`${QUBIT}COMPOSED-GATE: Gx; 0UnitaryMx; 1 0; 0 1; 2UnitaryMx`, '2:1', '1UnitaryMx'],
    [`${QUBIT}COMPOSED-GATE: Gx; 0UnitaryMx; 1 0; 0 1; 1UnitaryMx; 1 0`, '6:1', '2 rows'],
    [`${QUBIT}GATE: Gx; UnitaryMxExp; 1e99 0; 0 1`, '3:1', 'norm'],
    ['STATESPACE: Q(4)+L(1); PREP: rho0; StateVec; 1 0', '3:1', '+ blocks'],
    ['BASIS: pp 9; PREP: rho0; StateVec; 1 0 0', '3:1', 'not defined for size 9'],
    ['STATESPACE: Q0(4)*Q0(4)', '1:19', 'distinct names'],
    ['STATESPACE: Q0(4); BASIS: pp 16', '2:11', 'expected 4'],
    ['BASIS: xyz 4', '1:8', 'pp, std, gm or qt'],
    ['BASIS: pp 4096', '1:11', 'at most 1,024'],
    [`BASIS: pp 1024; ${'GATE: Gx; LiouvilleMx; '.repeat(20)}`, '40:1', '20,000,000 entries']
  ])('locates fault %#', (text, at, reason) => {
    expectError(() => model(text), at, reason);
  });
});
