import { expose } from 'comlink';
import { LabService } from './lab-service.js';

expose(LabService);
