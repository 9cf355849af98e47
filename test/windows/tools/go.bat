@echo go version go1.19 windows/amd64
