module github.com/spindmft/lab

go 1.26

require gonum.org/v1/gonum v0.17.0

require golang.org/x/text v0.28.0
