#!/usr/bin/env node
import { runTool, txtarX } from '../txtar-tools';

void runTool(txtarX);
