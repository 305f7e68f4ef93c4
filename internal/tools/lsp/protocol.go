package lsp

// The parts of the Language Server Protocol that are used here.

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"` // in UTF-16 code units
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

type workspaceEdit struct {
	Changes map[string][]textEdit `json:"changes"`
}

// params has the fields of every message that is understood; each message sets a few.
type params struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version int    `json:"version"`
		Text    string `json:"text"`
	} `json:"textDocument"`
	ContentChanges []struct {
		Range *textRange `json:"range"`
		Text  string     `json:"text"`
	} `json:"contentChanges"`
	Position position  `json:"position"`
	Range    textRange `json:"range"`
	NewName  string    `json:"newName"`
	Query    string    `json:"query"`
	Context  struct {
		IncludeDeclaration bool     `json:"includeDeclaration"`
		Only               []string `json:"only"`
	} `json:"context"`
	RootURI          string   `json:"rootUri"`
	WorkspaceFolders []folder `json:"workspaceFolders"`
	Event            struct {
		Added   []folder `json:"added"`
		Removed []folder `json:"removed"`
	} `json:"event"`
	Files []struct {
		OldURI string `json:"oldUri"`
		NewURI string `json:"newUri"`
	} `json:"files"`
	Capabilities struct {
		Workspace struct {
			InlayHint struct {
				RefreshSupport bool `json:"refreshSupport"`
			} `json:"inlayHint"`
			DidChangeWatchedFiles struct {
				DynamicRegistration bool `json:"dynamicRegistration"`
			} `json:"didChangeWatchedFiles"`
		} `json:"workspace"`
	} `json:"capabilities"`
}

type folder struct {
	URI string `json:"uri"`
}

type inlayHint struct {
	Position    position `json:"position"`
	Label       string   `json:"label"`
	Kind        int      `json:"kind"`
	Tooltip     string   `json:"tooltip"`
	PaddingLeft bool     `json:"paddingLeft"`
}

type diagnostic struct {
	Range    textRange `json:"range"`
	Severity int       `json:"severity"`
	Code     string    `json:"code"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
}

type published struct {
	URI         string       `json:"uri"`
	Version     *int         `json:"version,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

type markup struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type hover struct {
	Contents markup    `json:"contents"`
	Range    textRange `json:"range"`
}

type documentSymbol struct {
	Name           string           `json:"name"`
	Detail         string           `json:"detail,omitempty"`
	Kind           int              `json:"kind"`
	Range          textRange        `json:"range"`
	SelectionRange textRange        `json:"selectionRange"`
	Children       []documentSymbol `json:"children,omitempty"`
}

type symbolInformation struct {
	Name          string   `json:"name"`
	Kind          int      `json:"kind"`
	Location      location `json:"location"`
	ContainerName string   `json:"containerName"`
}

type completionItem struct {
	Label         string   `json:"label"`
	Kind          int      `json:"kind"`
	Detail        string   `json:"detail,omitempty"`
	Documentation string   `json:"documentation,omitempty"`
	SortText      string   `json:"sortText"`
	TextEdit      textEdit `json:"textEdit"`
}

type completionList struct {
	IsIncomplete bool             `json:"isIncomplete"`
	Items        []completionItem `json:"items"`
}

type codeAction struct {
	Title       string        `json:"title"`
	Kind        string        `json:"kind"`
	Edit        workspaceEdit `json:"edit"`
	IsPreferred bool          `json:"isPreferred,omitempty"`
}

type semanticTokens struct {
	Data []int `json:"data"`
}

type object = map[string]any

// The protocol's error codes, besides those of JSON-RPC.
const (
	codeNotInitialized  = -32002
	codeCancelled       = -32800
	codeContentModified = -32801
	codeFailed          = -32803
)

// class is what a token is. It is also its position in the legend of semantic tokens.
type class int

const (
	classKeyword class = iota
	classComment
	classString
	classNumber
	classOperator
	classModule
	classType
	classConstructor
	classField
	classFunction
	classVariable
	classGoal
)

func tokenLegend() []string {
	return []string{"keyword", "comment", "string", "number", "operator", "namespace", "type", "enumMember", "property", "function", "variable", "macro"}
}

func (c class) symbolKind() int {
	return [...]int{classType: 23, classConstructor: 9, classField: 8, classFunction: 12}[c]
}

func (c class) completionKind() int {
	return [...]int{classKeyword: 14, classModule: 9, classType: 22, classConstructor: 4, classField: 5, classFunction: 3, classVariable: 6}[c]
}

func capabilities() object {
	moved := func(glob, kind string) object {
		return object{"scheme": "file", "pattern": object{"glob": glob, "matches": kind}}
	}
	return object{
		"workspace": object{
			"workspaceFolders": object{"supported": true, "changeNotifications": true},
			"fileOperations":   object{"willRename": object{"filters": []object{moved("**/*.del", "file"), moved("**/*.del.md", "file"), moved("**", "folder")}}},
		},
		"experimental":               object{"goals": true},
		"inlayHintProvider":          true,
		"positionEncoding":           "utf-16",
		"textDocumentSync":           object{"openClose": true, "change": 2, "save": true},
		"hoverProvider":              true,
		"definitionProvider":         true,
		"referencesProvider":         true,
		"documentHighlightProvider":  true,
		"renameProvider":             object{"prepareProvider": true},
		"documentSymbolProvider":     true,
		"workspaceSymbolProvider":    true,
		"completionProvider":         object{"triggerCharacters": []string{"."}},
		"documentFormattingProvider": true,
		"codeActionProvider":         object{"codeActionKinds": []string{kindFix, kindRewrite}},
		"semanticTokensProvider":     object{"full": true, "legend": object{"tokenTypes": tokenLegend(), "tokenModifiers": []string{"declaration"}}},
	}
}
