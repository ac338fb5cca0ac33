using Dnp3Outstation.Application;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Runtime;
using Dnp3Outstation.Storage;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Tests.Api;

/// <summary>A commit has begun, and goes no further until the test lets it.</summary>
public sealed class StalledStoreTests : IDisposable
{
    private readonly CallRecorder _store = new();
    private readonly LogRecorder _log = new();
    private readonly StationContext _context;
    private readonly StoreWriter _writer;
    private readonly Action _commit;

    public StalledStoreTests()
    {
        var time = new FakeTimeProvider();
        _context = new(new(time), new(_log, _log, _log), _ => { });
        _context.Journal.Load(new Dictionary<string, byte[]>());
        _writer = new(new(), _context, RuntimeServices.Default with { Time = time, Store = _store }, () => { });
        _context.Journal.Set("name", [1]);
        _writer.Durable();
        _commit = _writer.Next()!;
    }

    public void Dispose() => _writer.Dispose();

    [Fact]
    public void Disposal_reaches_the_store_when_the_commit_has_returned()
    {
        _writer.Dispose();
        _store.Calls.Should().BeEmpty();
        _commit();
        _store.Calls.Should().Equal("commit", "dispose");
    }

    [Fact]
    public void A_store_more_than_four_million_changes_behind_counts_as_failed()
    {
        ((List<EventKey>)_context.Journal.Pending!.Removed).AddRange(Enumerable.Repeat(default(EventKey), 4_000_000));
        _writer.Next();
        _writer.Failure.Should().BeNull();

        _context.Journal.Set("name", [2]);
        _writer.Next();
        _writer.Durable().IsFaulted.Should().BeTrue();
        _context.Indications.Current.Should().Be(Indications.DeviceTrouble);
        _log.Lines.Should().ContainMatch("Error: The store failed*4000000 changes behind*");
    }

    private sealed class CallRecorder : IOutstationStore
    {
        public List<string> Calls { get; } = [];

        public StoredData Load() => throw new NotSupportedException();

        public void Commit(StoreChanges changes) => Calls.Add("commit");

        public void Dispose() => Calls.Add("dispose");
    }
}
