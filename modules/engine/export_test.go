package engine

const (
	PipelineFrom = pipelineFrom
	FewLoose     = fewLoose
)
