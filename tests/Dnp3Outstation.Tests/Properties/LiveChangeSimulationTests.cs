using System.Buffers.Binary;
using Dnp3Outstation.Events;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Properties;

public sealed class LiveChangeSimulationTests
{
    private const int Names = 6, Indices = 8, Steps = 300;

    private static readonly PointOptions Options = new() { EventVariation = 2 };

    /// <summary>
    /// Points come, go and move at random, between polls and their confirms and across restarts. Each value is used once, so the master
    /// can tell whose it is.
    /// </summary>
    [Theory]
    [InlineData(EventBufferPolicy.PerType)]
    [InlineData(EventBufferPolicy.SharedPool)]
    public async Task Every_event_arrives_once_in_order_and_at_the_index_that_its_point_has_then(EventBufferPolicy policy)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            await using var run = new Run(new(seed), policy);
            await run.RestartAsync();
            for (var step = 0; step < Steps; step++)
            {
                await run.StepAsync();
            }

            await run.FinishAsync();
        }
    }

    private sealed class Run(Random random, EventBufferPolicy policy) : IAsyncDisposable
    {
        private readonly Dictionary<string, AnalogInput> _points = [];
        private readonly List<(string Name, int Value)> _made = [];
        private readonly List<(string Name, int Value)> _confirmed = [];
        private MemoryStore _store = new();
        private Bench? _bench;
        private byte[]? _unconfirmed;
        private List<(string Name, int Value)> _received = [];

        public ValueTask DisposeAsync() => _bench?.DisposeAsync() ?? default;

        public async Task RestartAsync()
        {
            await DisposeAsync();
            _store = _store.Copy();
            _points.Clear();
            _unconfirmed = null;
            _bench = await Bench.StartAsync(builder => builder.UseStore(_store)
                .ConfigureMasters(master => master with { Events = new() { Policy = policy, Capacity = 1000 } }));
        }

        public async Task StepAsync()
        {
            var name = $"point {random.Next(Names)}";
            switch (random.Next(50))
            {
                case 0:
                    await RestartAsync();
                    break;
                case < 15:
                    Change(name, comesBack: random.Next(3) > 0);
                    break;
                case < 20:
                    Poll(most: random.Next(1, 6));
                    break;
                case < 24:
                    Confirm();
                    break;
                case var _ when _points.TryGetValue(name, out var point):
                    _made.Add((name, _made.Count + 1));
                    _bench!.Outstation.Update(point, _made.Count);
                    break;
            }
        }

        public async Task FinishAsync()
        {
            Confirm();
            for (var n = 0; n < Names; n++)
            {
                Change($"point {n}", comesBack: true);
            }

            while (_bench!.Outstation.GetStatus().Masters[0].QueuedEvents > 0)
            {
                Poll(most: 100);
                Confirm();
            }

            _confirmed.OrderBy(item => item.Name).Should().Equal(_made.OrderBy(item => item.Name));
            await _bench.Outstation.WaitUntilDurableAsync(Patience.Cancel);
            _store.Load().Events.Should().BeEmpty();
        }

        private void Change(string name, bool comesBack)
        {
            var change = new PointMapChange();
            if (_points.Remove(name, out var old))
            {
                change.Remove(old);
            }

            if (comesBack)
            {
                var free = Enumerable.Range(0, Indices).Except(_points.Values.Select(point => point.Index.Value)).ToList();
                _points[name] = change.Added.AddAnalogInput(free[random.Next(free.Count)], name, Options);
            }
            else
            {
                // Its events go back to the store, so the confirm does not count for them.
                _received.RemoveAll(item => item.Name == name);
            }

            _bench!.Outstation.ChangePoints(change);
        }

        // The events come as g32v2 with qualifier 17: an index, the flags and a 16-bit value, behind 8 octets of headers.
        private void Poll(int most)
        {
            _unconfirmed = _bench!.Master.Request($"01 3C03 07 {most:X2}");
            _received = [.. _unconfirmed.Skip(8).Chunk(4).Select(octets => (
                _points.Single(named => named.Value.Index.Value == octets[0]).Key,
                (int)BinaryPrimitives.ReadInt16LittleEndian(octets.AsSpan(2))))];
        }

        private void Confirm()
        {
            if (_unconfirmed is not null)
            {
                _bench!.Master.Confirm(_unconfirmed);
                _confirmed.AddRange(_received);
                _unconfirmed = null;
            }
        }
    }
}
