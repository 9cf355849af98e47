#!/usr/bin/env node
import { extract, runTool } from '../txtar-tools';

void runTool(extract);
