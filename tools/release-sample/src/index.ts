export { answerTo, type Sample, SAMPLE_ADMIN_TOKEN, SAMPLES_FOLDER } from './sample';
