package git

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-git/go-git/v6/plumbing"
	gitbinary "github.com/go-git/go-git/v6/utils/binary"

	"kaossync/internal/store/disk"
)

// tableList names the tables of a git folder that keeps its references in a reftable, the oldest first.
const tableList = "reftable/tables.list"

// The kinds of record in a table.
const (
	deletedRecord = iota
	objectRecord
	peeledRecord
	symbolicRecord
)

var errTableFormat = errors.New("it is damaged, or in a newer format")

// fromReftable looks a reference up in the newest table that has a record of it.
func fromReftable(dir, name string) (reference, error) {
	var tried []byte
	for {
		list, err := disk.OS{}.ReadFile(filepath.Join(dir, tableList))
		if err != nil {
			return reference{}, err
		}
		found, err := fromTables(filepath.Dir(filepath.Join(dir, tableList)), strings.Fields(string(list)), name)
		// Git deletes the tables that it has joined, after it has listed the new one.
		if err == nil || bytes.Equal(list, tried) {
			return found, err
		}
		tried = list
	}
}

func fromTables(folder string, tables []string, name string) (reference, error) {
	for _, table := range slices.Backward(tables) {
		path := filepath.Join(folder, table)
		file, err := os.Open(path)
		if err != nil {
			return reference{}, err
		}
		found, isRecorded, err := fromTable(file, name)
		if err = errors.Join(err, file.Close()); err != nil {
			return reference{}, fmt.Errorf("%s: %w", path, err)
		} else if isRecorded {
			found.file = path
			return found, nil
		}
	}
	return reference{}, nil
}

// fromTable reads only as far as the name's place. The records are sorted, and those such as HEAD come first.
func fromTable(table io.ReaderAt, name string) (_ reference, isRecorded bool, _ error) {
	header, err := bytesAt(table, 0, 28)
	if err != nil {
		return reference{}, false, err
	}
	headerSize, idSize := 24, 20
	switch magic, hash := string(header[:5]), string(header[24:]); {
	case magic == "REFT\x02" && hash == "s256":
		headerSize, idSize = 28, 32
	case magic == "REFT\x02" && hash == "sha1":
		headerSize = 28
	case magic != "REFT\x01":
		return reference{}, false, errTableFormat
	}
	// The first block starts with the header, and counts it in its length.
	for start, skip := 0, headerSize; ; skip = 0 {
		head, err := bytesAt(table, start+skip, 4)
		if err != nil || head[0] != 'r' {
			return reference{}, false, err
		}
		length := uint24(head[1:])
		block, err := bytesAt(table, start, length+1)
		if err != nil || length < skip+6 {
			return reference{}, false, errTableFormat
		}
		// After the records come three bytes for each place where a search may start, and their number.
		end := length - 2 - 3*int(binary.BigEndian.Uint16(block[length-2:]))
		records := recordReader{rest: bytes.NewBuffer(block[skip+4 : max(end, skip+4)]), idSize: idSize}
		for records.rest.Len() > 0 {
			if found := records.next(); records.isDamaged {
				return reference{}, false, errTableFormat
			} else if records.name >= name {
				return found, records.name == name, nil
			}
		}
		// Zeros fill a block up to the size in the header.
		if block[length] == 0 {
			length = max(length, uint24(header[5:]))
		}
		start += length
	}
}

func bytesAt(table io.ReaderAt, offset, count int) ([]byte, error) {
	data := make([]byte, count)
	_, err := table.ReadAt(data, int64(offset))
	if errors.Is(err, io.EOF) {
		return nil, errTableFormat
	}
	return data, err
}

func uint24(b []byte) int { return int(b[0])<<16 | int(b[1])<<8 | int(b[2]) }

// A recordReader reads the records of one block.
type recordReader struct {
	rest   *bytes.Buffer
	idSize int
	// name is that of the last record, with which the next shares its start.
	name      string
	isDamaged bool
}

func (r *recordReader) next() (found reference) {
	shared, lengthAndKind := r.number(), r.number()
	if shared > len(r.name) {
		r.isDamaged = true
		return found
	}
	r.name = r.name[:shared] + string(r.take(lengthAndKind>>3))
	r.number() // It counts the updates.
	switch lengthAndKind & 7 {
	case deletedRecord:
	case objectRecord:
		found.id, _ = plumbing.FromBytes(r.take(r.idSize))
	case peeledRecord:
		found.id, _ = plumbing.FromBytes(r.take(r.idSize))
		r.take(r.idSize)
	case symbolicRecord:
		found.target = string(r.take(r.number()))
	default:
		r.isDamaged = true
	}
	return found
}

func (r *recordReader) number() int {
	n, err := gitbinary.ReadVariableWidthInt(r.rest)
	r.isDamaged = r.isDamaged || err != nil || int(n) < 0
	return max(int(n), 0)
}

func (r *recordReader) take(count int) []byte {
	r.isDamaged = r.isDamaged || count > r.rest.Len()
	return r.rest.Next(count)
}
