package rodinxml

import "github.com/beevik/etree"

// ProjectFile returns the .project file that makes a folder a Rodin project with that name.
func ProjectFile(name string) []byte {
	document := etree.NewDocument()
	document.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	project := document.CreateElement("projectDescription")
	project.CreateElement("name").SetText(CleanText(name))
	project.CreateElement("comment")
	project.CreateElement("projects")
	builder := project.CreateElement("buildSpec").CreateElement("buildCommand")
	builder.CreateElement("name").SetText("org.rodinp.core.rodinbuilder")
	builder.CreateElement("arguments")
	project.CreateElement("natures").CreateElement("nature").SetText("org.rodinp.core.rodinnature")
	document.IndentTabs()
	document.WriteSettings.CanonicalEndTags = true
	data, _ := document.WriteToBytes() // Writing to memory cannot fail.
	return data
}
