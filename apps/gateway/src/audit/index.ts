import { AuditLogController } from './audit-log.controller';
import { RebuildsController } from './rebuilds.controller';
import { SealsController } from './seals.controller';

export const auditControllers = [AuditLogController, RebuildsController, SealsController];
