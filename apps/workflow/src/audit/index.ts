import { ExposureController } from './exposure.controller';
import { ProvenanceController } from './provenance.controller';
import { ReplayController } from './replay.controller';

export const auditControllers = [ExposureController, ProvenanceController, ReplayController];
