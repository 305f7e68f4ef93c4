package engine

const PipelineFrom = pipelineFrom
