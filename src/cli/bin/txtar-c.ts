#!/usr/bin/env node
import { create, runTool } from '../txtar-tools';

void runTool(create);
