import { parseBadge } from './shields';

describe('the address of a shields.io badge', () => {
  it.each([
    ['badge/open%20bugs-4-red', { label: 'open bugs', message: '4', background: '#e05d44' }],
    [
      'badge/a--b__c_d-1.2-005.svg?logo=x',
      { label: 'a-b_c d', message: '1.2', background: '#000055', text: '#ffffff' },
    ],
    ['badge/alone-yellow', { label: '', message: 'alone', text: '#000000' }],
    ['badge/a-b-url(x)', { background: '#9f9f9f' }],
    ['static/v1?label=a&message=b&color=blue', { label: 'a', message: 'b', background: '#007ec6' }],
  ])('is read from %s', (path, badge) => expect(parseBadge(`https://img.shields.io/${path}`)).toMatchObject(badge));

  it.each([
    'https://example.com/badge/a-b-red',
    'https://img.shields.io/npm/v/pawl',
    'https://img.shields.io/badge/%-b-red',
    'no address',
  ])('is not %s', (address) => expect(parseBadge(address)).toBeUndefined());
});
