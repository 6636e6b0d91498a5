package embedded

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/internal/infra/kafka"
)

// folderVersion is the format of the broker's folder, which is kfake's.
const folderVersion = "1"

// BrokerOptions configure a [Broker].
type BrokerOptions struct {
	// Listen is a host and port. Any host but loopback needs SASL.
	Listen string
	// Dir is the broker's own folder.
	Dir    string
	SASL   kafka.SASL
	Logger *slog.Logger
}

// Broker is a one-node Kafka cluster that syncs every write to disk.
type Broker struct {
	// Connection reaches the broker.
	Connection kafka.Connection
	// Crashed says that the last broker in this folder did not close. It may
	// have been killed partway through committing a transaction.
	Crashed bool

	cluster *kfake.Cluster
	lock    *flock.Flock
	running string // a file that exists while the broker does
}

// StartBroker opens the folder, or creates it, and starts listening.
func StartBroker(opts BrokerOptions) (_ *Broker, err error) {
	b := &Broker{lock: flock.New(filepath.Join(opts.Dir, "lock")), running: filepath.Join(opts.Dir, "running")}
	if err := b.openFolder(opts.Dir); err != nil {
		return nil, errors.Join(fmt.Errorf("--data: %w", err), b.lock.Unlock())
	}
	defer func() {
		if err != nil {
			_ = b.lock.Unlock() // The error at hand is the one to report.
		}
	}()
	listener, err := listen(opts.Listen, opts.SASL.User != "")
	if err != nil {
		return nil, fmt.Errorf("--kafka-listen: %w", err)
	}
	kfakeOpts := []kfake.Opt{
		kfake.NumBrokers(1), kfake.ClusterID(ClusterID), kfake.DataDir(opts.Dir), kfake.SyncWrites(),
		kfake.ListenFn(func(string, string) (net.Listener, error) { return listener, nil }),
		kfake.WithLogger(brokerLogger{opts.Logger}),
		// kfake's cleaner deletes everything before a single record with an old
		// timestamp, and a crash while it compacts loses the partition.
		kfake.BrokerConfigs(map[string]string{
			"log.cleaner.backoff.ms": strconv.FormatInt((100 * 365 * 24 * time.Hour).Milliseconds(), 10),
		}),
	}
	if opts.SASL.User != "" {
		kfakeOpts = append(kfakeOpts, kfake.EnableSASL(), kfake.Superuser(opts.SASL.Mechanism, opts.SASL.User, opts.SASL.Password))
	}
	if err = os.WriteFile(b.running, nil, 0o600); err == nil {
		b.cluster, err = kfake.NewCluster(kfakeOpts...)
	}
	if err != nil {
		listener.Close()
		return nil, fmt.Errorf("starting the embedded broker in %s: %w", opts.Dir, err)
	}
	b.cluster.ControlKey(int16(kmsg.Fetch), liftFetchLimit)
	b.Connection = kafka.Connection{Brokers: b.cluster.ListenAddrs(), SASL: opts.SASL}
	return b, nil
}

// liftFetchLimit leaves a fetch bounded by its partitions' limits alone. When
// kfake reaches the limit of the whole request, it leaves out which
// transactions were aborted, and the client takes them for committed.
func liftFetchLimit(req kmsg.Request) (_ kmsg.Response, _ error, handled bool) { //nolint:revive // kfake's signature
	req.(*kmsg.FetchRequest).MaxBytes = math.MaxInt32
	return nil, nil, false
}

func (b *Broker) openFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if locked, err := b.lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return fmt.Errorf("%s is in use by another Latchkey", dir)
	}
	versionFile := filepath.Join(dir, "version")
	version, err := os.ReadFile(versionFile)
	if errors.Is(err, os.ErrNotExist) || err == nil && len(version) == 0 {
		err = os.WriteFile(versionFile, []byte(folderVersion+"\n"), 0o600)
	} else if err == nil && strings.TrimSpace(string(version)) != folderVersion {
		err = fmt.Errorf("%s was %w", dir, kafka.ErrLaterRelease)
	}
	if err != nil {
		return err
	}
	// kfake would prefer the logins that it saved to those that it is given.
	if err := os.Remove(filepath.Join(dir, "sasl.json")); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	if _, err := os.Stat(b.running); err != nil {
		return nil //nolint:nilerr // the file's absence is the answer
	}
	b.Crashed = true
	return dropTornBatches(dir)
}

// Close saves the broker's state and stops it.
func (b *Broker) Close() error {
	b.cluster.Close()
	return errors.Join(os.Remove(b.running), b.lock.Unlock())
}

func listen(address string, hasLogin bool) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	if !resolved.IP.IsLoopback() && !hasLogin {
		return nil, fmt.Errorf("%s is not a loopback address, and the embedded broker trusts whoever connects; set --sasl-user and --sasl-password", address)
	}
	if resolved.IP == nil || resolved.IP.IsUnspecified() {
		return nil, fmt.Errorf("%s names no one host, and the broker tells clients where to find it; give the address that they connect to", address)
	}
	return net.ListenTCP("tcp", resolved)
}

// brokerLogger passes on errors, and the warnings that mean a write was lost.
type brokerLogger struct{ *slog.Logger }

func (l brokerLogger) Logf(level kfake.LogLevel, format string, args ...any) {
	if level == kfake.LogLevelError || level == kfake.LogLevelWarn && strings.HasPrefix(format, "persist") {
		l.Error("embedded broker: " + fmt.Sprintf(format, args...))
	}
}
