import { expose } from 'comlink';
import { FlightService } from './flight-service.js';

expose(FlightService);
