using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>A real outstation on simulated time, between two model masters on bad lines and a device whose link drops.</summary>
internal sealed class World : IDisposable
{
    private const string Classes = "3C02 06 3C03 06 3C04 06";

    private static readonly int[] Waits = [1, 50, 100, 1000, 2500, 4999, 5000, 5001];
    private static readonly int[] Indices = [0, 1, 300];
    private static readonly string[] Polls =
        [Classes, $"{Classes} 3C01 06", "3C02 06", "3C04 06 3C03 07 02", "2000 06", "0200 07 01 1600 06", "3C01 06"];

    private readonly Bench _bench;
    private readonly Point[][] _points = new Point[3][];
    private int _lastControl;

    public World(Scenario scenario)
    {
        Device = new(CollectOutput);
        _bench = Bench.StartAsync(builder =>
        {
            _points[0] = [.. Indices.Select(index => builder.Points.AddBinaryInput(index))];
            _points[1] = [.. Indices.Select(index => builder.Points.AddAnalogInput(index, options: new() { EventVariation = 3 }))];
            _points[2] = [.. Indices.Select(index => builder.Points.AddCounter(index))];
            builder.OnControl(builder.Points.AddAnalogOutput(0), (command, token) => Device.WriteAsync((int)command.Value, token));
            builder.AddMaster(1).AddMaster(2);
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
        Sites = [new(1, _bench.Channel, scenario, Device), new(2, _bench.Channel, scenario, Device)];
    }

    public MasterSite[] Sites { get; }

    public DeviceModel Device { get; }

    public void Take(Step step)
    {
        var choice = step.Choice;
        var site = Sites[step.IsOfSecondMaster ? 1 : 0];
        Action move = step.Move switch
        {
            Move.Update => () => Update(choice),
            Move.Wait => () => Wait(Waits[choice % Waits.Length]),
            Move.Poll => () => site.Request(1, Hex.Parse(Polls[choice % Polls.Length])),
            Move.Retry => site.Retry,
            Move.Select => () => Select(site),
            Move.Operate => () => site.Request(4, ControlModel.Block(choice % 8 == 0 ? NewControl() : site.Selected)),
            Move.SelectAndOperate => () => SelectAndOperate(site),
            Move.DirectOperate => () => site.Request(5, ControlModel.Block(NewControl())),
            Move.SwitchUnsolicited => () => site.Request(choice % 4 == 0 ? (byte)21 : (byte)20, Hex.Parse(Polls[choice % 3 == 0 ? 2 : 0])),
            Move.Broadcast => () => Broadcast(site, choice),
            Move.SwitchProtocol => site.SwitchProtocol,
            Move.ChangePort => site.ChangePort,
            Move.Reconnect => () => site.Reconnect(closesOld: choice % 2 == 0),
            Move.Restart => () => Restart(site, choice),
            Move.DeviceAnswers => Device.GiveSlowAnswer,
            Move.DeviceLink => () => Device.SetLink(isUp: choice % 2 == 0),
            Move.Up => () => site.Up(FateOf(choice), choice),
            Move.Down => () => site.Down(FateOf(choice)),
            _ => site.Settle,
        };
        move();
        CollectOutput();
        Device.Check();
    }

    /// <summary>Every line heals and the masters poll, after which nothing may be left or missing.</summary>
    public void Drain()
    {
        Device.SetLink(isUp: true);
        Settle();
        for (var polls = 0; polls < 3; polls++)
        {
            Array.ForEach(Sites, site => site.Request(1, Hex.Parse(Classes)));
            Settle();
            Wait(5000);
            Settle();
        }

        foreach (var site in Sites)
        {
            Assert.True(site.Master.Answer is [_, _, var first, 0] && (first & 0x0E) == 0, "Events are left, or overflow shows.");
            site.Events.CheckLosses();
        }

        Device.Check();
    }

    public void Dispose() => _bench.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static Fate FateOf(int choice) => (Fate)Math.Min(choice % 10, (int)Fate.Good);

    private int NewControl() => ++_lastControl;

    private void Update(int choice)
    {
        var batch = new UpdateBatch();
        for (var n = 0; n < (choice % 10 == 0 ? 35 : 1 + (choice % 3)); n++)
        {
            var (type, slot) = (((choice / 3) + (n * n)) % 3, ((choice / 9) + n) % 3);
            var item = Array.ConvertAll(Sites, site => site.Events.Make(type, Indices[slot]))[0];
            batch.SetNumber(_points[type][slot], item.Value, time: new Timestamp(item.Time), mode: UpdateMode.Force);
        }

        _bench.Outstation.Update(batch);
    }

    private void Wait(int milliseconds)
    {
        _bench.Advance(milliseconds);
        CollectOutput();
        Array.ForEach(Sites, site => site.PassTime(milliseconds));
    }

    private void Select(MasterSite site)
    {
        site.Selected = NewControl();
        site.Request(3, ControlModel.Block(site.Selected));
    }

    private void SelectAndOperate(MasterSite site)
    {
        Select(site);
        site.Request(4, ControlModel.Block(site.Selected));
    }

    private void Broadcast(MasterSite site, int choice)
    {
        byte[] fragment = (choice % 3) switch
        {
            0 => [0xC0, 6, .. ControlModel.Block(NewControl())],
            1 => Hex.Parse("C0 08 1400 06"),
            _ => Hex.Parse("C0 18"),
        };
        site.Broadcast(fragment, 0xFFFD + (choice / 3 % 3), byUdp: choice % 2 == 0);
    }

    private void Restart(MasterSite asking, int choice)
    {
        if (choice % 4 < 2)
        {
            asking.Request(choice % 4 == 0 ? (byte)13 : (byte)14, []);
        }
        else if (choice % 4 == 2)
        {
            _bench.Outstation.AnnounceRestart();
            Array.ForEach(Sites, site => site.Controls.EndSelection());
        }
        else
        {
            _bench.Outstation.StopAsync().GetAwaiter().GetResult();
            Device.WhenAborted().GetAwaiter().GetResult();
            _bench.Outstation.StartAsync().GetAwaiter().GetResult();
            foreach (var site in Sites)
            {
                site.Controls.ConnectionEnded(onlyTcp: false);
                site.Reconnect(closesOld: true);
                site.ChangePort();
            }
        }
    }

    private void Settle() => Array.ForEach(Sites, site => site.Settle());

    private void CollectOutput() => Array.ForEach(Sites, site => site.CollectOutput());
}
