import type { Endpoint } from '../endpoint';
import { deliveryApi } from './delivery-api';

export * from './delivery-api';
export * from './events';

export const notificationsEndpoints: Endpoint[] = Object.values(deliveryApi);
