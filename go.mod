module delc

go 1.26
