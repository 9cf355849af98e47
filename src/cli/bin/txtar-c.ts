#!/usr/bin/env node
import { runTool, txtarC } from '../txtar-tools';

void runTool(txtarC);
