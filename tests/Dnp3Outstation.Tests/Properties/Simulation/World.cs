using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>A real outstation and a model master on simulated time, on a line that delays, loses, doubles and damages frames.</summary>
internal sealed class World : IDisposable
{
    // No protocol with 16 sequence numbers survives a frame that is overtaken by 16 exchanges, so the line drops one before that.
    private const int FrameLifetime = 12_000, MostRequestsInFlight = 8;
    private const string Classes = "3C02 06 3C03 06 3C04 06";

    private static readonly int[] Waits = [1, 50, 100, 1000, 2500, 4999, 5000, 5001];
    private static readonly int[] Indices = [0, 1, 300];
    private static readonly string[] Polls =
        [Classes, $"{Classes} 3C01 06", "3C02 06", "3C04 06 3C03 07 02", "2000 06", "0200 07 01 1600 06", "3C01 06"];

    private readonly Bench _bench;
    private readonly Point[][] _points = new Point[3][];
    private readonly WireTransport _transport = new();
    private readonly Queue<(byte[] Octets, int SentAt)> _up = new();
    private readonly Queue<(byte[] Octets, int SentAt)> _down = new();
    private readonly Queue<TaskCompletionSource<CommandStatus>> _slowHandlers = new();
    private MemoryConnection _connection;
    private int _now;
    private int _requests;
    private int _lastControl;
    private int _selected;

    public World(Scenario scenario)
    {
        Events = new(scenario);
        Master = new(Events, Controls, fragment => _up.Enqueue((fragment, _now)));
        _bench = Bench.StartAsync(builder =>
        {
            _points[0] = [.. Indices.Select(index => builder.Points.AddBinaryInput(index))];
            _points[1] = [.. Indices.Select(index => builder.Points.AddAnalogInput(index, options: new() { EventVariation = 3 }))];
            _points[2] = [.. Indices.Select(index => builder.Points.AddCounter(index))];
            builder.OnControl(builder.Points.AddAnalogOutput(0), (command, _) => Operate((int)command.Value));
            builder.ConfigureMasters(master => master with
            {
                MaxResponseSize = scenario.FragmentSize,
                Events = new() { Policy = scenario.Policy, Capacity = scenario.Capacity, GuaranteedPerPoint = 0 },
                Unsolicited = new()
                {
                    Enabled = scenario.IsUnsolicited,
                    HoldCount = 3,
                    Retries = scenario.Retries,
                    OfflineDelay = TimeSpan.FromSeconds(9),
                },
            });
        }).GetAwaiter().GetResult();
        _connection = _bench.Master.Connection;
    }

    private enum Fate
    {
        Lost,
        Doubled,
        Damaged,
        Good,
    }

    public EventModel Events { get; }

    public ControlModel Controls { get; } = new();

    public ModelMaster Master { get; }

    public void Take(Step step)
    {
        var choice = step.Choice;
        Action move = step.Move switch
        {
            Move.Update => () => Update(choice),
            Move.Wait => () => Wait(Waits[choice % Waits.Length]),
            Move.Poll => () => Request(1, Hex.Parse(Polls[choice % Polls.Length])),
            Move.Retry => Master.Retry,
            Move.Select => () => Request(3, ControlModel.Block(_selected = ++_lastControl)),
            Move.Operate => () => Request(4, ControlModel.Block(choice % 8 == 0 ? ++_lastControl : _selected)),
            Move.DirectOperate => () => Request(5, ControlModel.Block(++_lastControl)),
            Move.SwitchUnsolicited => () => Request(choice % 4 == 0 ? (byte)21 : (byte)20, Hex.Parse(Polls[choice % 3 == 0 ? 2 : 0])),
            Move.FinishHandler => FinishHandler,
            Move.Reconnect => () => Reconnect(closesOld: choice % 2 == 0),
            Move.Up => () => Up(FateOf(choice), choice),
            Move.Down => () => Down(FateOf(choice)),
            _ => Settle,
        };
        move();
        CollectOutput();
        Controls.Check();
    }

    /// <summary>The line heals and the master polls, after which nothing may be left or missing.</summary>
    public void Drain()
    {
        Settle();
        for (var polls = 0; polls < 3; polls++)
        {
            Take(new(Move.Poll, 0));
            Settle();
            Wait(5000);
            Settle();
        }

        Assert.True(Master.Answer is [_, _, var first, 0] && (first & 0x0E) == 0, "The outstation still has events, or shows overflow.");
        Events.CheckLosses();
        Controls.Check();
    }

    public void Dispose() => _bench.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static Fate FateOf(int choice) => (Fate)Math.Min(choice % 10, (int)Fate.Good);

    private static byte[]? Next(Queue<(byte[] Octets, int SentAt)> line, Fate fate) =>
        line.Count == 0 ? null : fate == Fate.Doubled ? line.Peek().Octets : line.Dequeue().Octets;

    private void Update(int choice)
    {
        var batch = new UpdateBatch();
        for (var n = 0; n < (choice % 10 == 0 ? 35 : 1 + (choice % 3)); n++)
        {
            var (type, slot) = (((choice / 3) + (n * n)) % 3, ((choice / 9) + n) % 3);
            var item = Events.Make(type, Indices[slot]);
            batch.SetNumber(_points[type][slot], item.Value, time: new Timestamp(item.Time), mode: UpdateMode.Force);
        }

        _bench.Outstation.Update(batch);
    }

    private void Wait(int milliseconds)
    {
        _bench.Advance(milliseconds);
        CollectOutput();
        _now += milliseconds;
        foreach (var line in new[] { _up, _down })
        {
            while (line.TryPeek(out var frame) && _now - frame.SentAt > FrameLifetime)
            {
                line.Dequeue();
            }
        }
    }

    private void Request(byte function, byte[] objects)
    {
        if (++_requests % MostRequestsInFlight == 0)
        {
            _up.Clear();
            _down.Clear();
        }

        Master.Request(function, objects);
    }

    private ValueTask<CommandStatus> Operate(int value)
    {
        Controls.Fires(value);
        if (value % 4 != 0)
        {
            return new(CommandStatus.Success);
        }

        var slow = new TaskCompletionSource<CommandStatus>();
        _slowHandlers.Enqueue(slow);
        return new(slow.Task);
    }

    private void FinishHandler()
    {
        if (_slowHandlers.TryDequeue(out var slow))
        {
            slow.SetResult(CommandStatus.Success);
        }
    }

    private void Reconnect(bool closesOld)
    {
        if (closesOld)
        {
            _connection.Drop();
        }

        _up.Clear();
        _down.Clear();
        _connection = _bench.Channel.Connect();
        Master.ConnectionChanged();
        Controls.ConnectionChanged();
    }

    private void Up(Fate fate, int choice)
    {
        if (Next(_up, fate) is not { } fragment || fate == Fate.Lost)
        {
            return;
        }

        var octets = new WireFrame(0xC4, 10, 1, _transport.Cut(fragment).Single()).ToOctets();
        if (fate == Fate.Damaged)
        {
            octets[choice / 10 % octets.Length] ^= (byte)(1 << (choice % 8));
        }
        else
        {
            Controls.Arrives(fragment, _now);
        }

        _connection.Write(octets);
    }

    // To a master, a frame that fails its CRC is a lost one.
    private void Down(Fate fate)
    {
        if (Next(_down, fate) is { } segment && fate is Fate.Good or Fate.Doubled && _transport.Join(segment) is { } fragment)
        {
            Master.Receive(fragment);
        }
    }

    private void Settle()
    {
        for (CollectOutput(); _up.Count + _down.Count > 0; CollectOutput())
        {
            Down(Fate.Good);
            Up(Fate.Good, 0);
        }
    }

    private void CollectOutput()
    {
        while (_connection.TakeFrame() is { } frame)
        {
            _down.Enqueue((frame.Data, _now));
        }
    }
}
