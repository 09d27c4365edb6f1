import fc from 'fast-check';
import { chainHash, GENESIS_HASH, LogVerifier, signCheckpoint, SigningKey } from '.';

const key = new SigningKey(Buffer.alloc(32, 1));
const otherKey = new SigningKey(Buffer.alloc(32, 2));

function exportOf(amounts, signer = key) {
  let hash = GENESIS_HASH;
  const events = amounts.map((amount, index) => {
    const position = index + 1;
    const event = {
      id: `id${position}`,
      type: 'Paid',
      schemaVersion: 1,
      stream: 's',
      version: position,
      time: 't',
      actor: 'a',
      correlationId: 'c',
      data: { amount, type: 'Paid' },
    };
    hash = chainHash(hash, position, event);
    return { service: 'bank', ...event, position, hash };
  });
  return [signCheckpoint(signer, 'noon', [{ service: 'bank', position: events.length, hash }]), ...events];
}

function verify(lines, trusted = {}) {
  const verifier = new LogVerifier(trusted);
  lines.every((line) => verifier.add(line));
  return verifier.finish();
}

const lines = exportOf([1, 2, 3, 4, 5]);
const tamperings = {
  edited: (at) => lines.with(at, { ...lines[at], actor: 'b' }),
  deleted: (at) => lines.toSpliced(at, 1),
  reordered: (at) => lines.with(at, lines[at + 1]).with(at + 1, lines[at]),
  'cut-off': (at) => lines.slice(0, at),
};

it('accepts an untouched export, also against an earlier checkpoint', () => {
  expect(verify(lines, { publicKey: key.publicKey, earlier: exportOf([1, 2])[0] })).toMatchObject({
    valid: true,
    events: 5,
  });
});

it.each(Object.keys(tamperings))('names the first %s event', (kind) => {
  for (const position of [1, 2, 3, 4]) {
    expect(verify(tamperings[kind](position))).toMatchObject({ valid: false, problem: { service: 'bank', position } });
  }
});

it('catches fresh hashes under the old checkpoint', () => {
  expect(verify([lines[0], ...exportOf([1, 9, 3, 4, 5]).slice(1)]).problem.message).toMatch(/rewritten/);
});

it('catches a history that was rewritten and signed again only against an earlier checkpoint', () => {
  const earlier = exportOf([1, 2, 3])[0];
  expect(verify(exportOf([1, 9, 3, 4])).valid).toBe(true);
  expect(verify(exportOf([1, 9, 3, 4]), { earlier }).problem).toMatchObject({
    position: 3,
    message: expect.stringContaining('rewritten'),
  });
  expect(verify(exportOf([1, 2]), { earlier }).problem).toMatchObject({
    position: 3,
    message: expect.stringContaining('cut off'),
  });
});

it('catches another key, a changed checkpoint and an added event', () => {
  expect(verify(exportOf([1], otherKey), { publicKey: key.publicKey }).problem.message).toMatch(/another key/);
  expect(verify([{ ...lines[0], heads: [] }]).problem.message).toMatch(/was changed/);
  expect(verify([...lines, exportOf([1, 2, 3, 4, 5, 6])[6]]).problem.message).toMatch(/not covered/);
});

it('calls any other line a problem', () => {
  const spoils = (junk, at) => !verify(lines.with(at, junk)).valid;
  fc.assert(fc.property(fc.jsonValue(), fc.nat(5), spoils), { seed: 1 });
});
