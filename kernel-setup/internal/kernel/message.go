package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/go-zeromq/zmq4"
)

// Message is one message from the kernel, in Jupyter's messaging protocol.
type Message struct {
	Type    string
	Content map[string]any
	request string // the id of the request that it answers
}

type header struct {
	ID      string `json:"msg_id"`
	Type    string `json:"msg_type"`
	Session string `json:"session"`
	User    string `json:"username"`
	Date    string `json:"date"`
	Version string `json:"version"`
}

var delimiter = []byte("<IDS|MSG>")

// encode returns a signed request and its id.
func encode(key, kind string, content map[string]any) (zmq4.Msg, string, error) {
	h := header{rand.Text(), kind, "rebuild", "rebuild", time.Now().UTC().Format(time.RFC3339), "5.3"}
	frames := [][]byte{delimiter, nil}
	signature := hmac.New(sha256.New, []byte(key))
	for _, part := range []any{h, struct{}{}, struct{}{}, content} {
		frame, err := json.Marshal(part)
		if err != nil {
			return zmq4.Msg{}, "", err
		}
		signature.Write(frame)
		frames = append(frames, frame)
	}
	frames[1] = hex.AppendEncode(nil, signature.Sum(nil))
	return zmq4.NewMsgFrom(frames...), h.ID, nil
}

// decode skips the signature: the sockets are in a folder closed to other users.
func decode(wire zmq4.Msg) (Message, error) {
	at := slices.IndexFunc(wire.Frames, func(f []byte) bool { return bytes.Equal(f, delimiter) })
	if at < 0 || len(wire.Frames) < at+6 {
		return Message{}, errors.New("the kernel sent a malformed message")
	}
	var own, parent header
	var content map[string]any
	err := errors.Join(
		json.Unmarshal(wire.Frames[at+2], &own),
		json.Unmarshal(wire.Frames[at+3], &parent),
		json.Unmarshal(wire.Frames[at+5], &content),
	)
	return Message{Type: own.Type, Content: content, request: parent.ID}, err
}
