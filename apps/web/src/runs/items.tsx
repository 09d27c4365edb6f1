import type { Items as ReportedItems } from '@pawl/contracts';
import type { ReactNode } from 'react';
import { OutsideLink } from '../ui/link';
import { parseBadge } from './shields';

/** What a run's builds reported through cimd. No image is loaded: one that is not a shields.io badge shows its value. */
export function Items({ items = {} }: { items?: ReportedItems }): ReactNode {
  return (
    <div className="items">
      {Object.entries(items).map(([key, { value, label = key, description, image, link }]) => {
        const badge = image ? parseBadge(image) : undefined;
        const name = badge ? badge.label : label;
        return (
          <OutsideLink key={key} href={link} className="item" title={description}>
            {name && <span className="clip">{name}</span>}
            <b className="clip" style={badge && { background: badge.background, color: badge.text }}>
              {badge?.message ?? value}
            </b>
          </OutsideLink>
        );
      })}
    </div>
  );
}
