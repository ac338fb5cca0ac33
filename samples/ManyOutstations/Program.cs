using System.Globalization;
using Dnp3Outstation;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Points;

// A thousand simulated feeders for testing a master: one port, told apart by link address, and one point map between them.
var port = new TcpServerChannel(args.FirstOrDefault("127.0.0.1:20000"));
var points = new PointMap();
var amps = points.AddAnalogInput(0, "amps", new() { Deadband = 5 });
var feeders = Enumerable.Range(100, 1000).Select(address => new OutstationBuilder(address, points).AddChannel(port).Build()).ToList();

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    stop.Cancel();
};

await Task.WhenAll(feeders.Select(feeder => feeder.StartAsync(stop.Token)));

// Points can come and go while masters are connected. The handle amps stays valid.
var change = new PointMapChange();
var volts = change.Added.AddAnalogInput(1, "volts");
feeders.ForEach(feeder => feeder.ChangePoints(change));
feeders.ForEach(feeder => feeder.Update(volts, 230));

Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"Outstations 100 to 1099 are on {port.LocalEndPoint}; Ctrl-C stops them."));
while (!stop.IsCancellationRequested)
{
    feeders.ForEach(feeder => feeder.Update(amps, Random.Shared.Next(100, 120)));
    await Task.Delay(TimeSpan.FromSeconds(1), stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}

await Task.WhenAll(feeders.Select(feeder => feeder.DisposeAsync().AsTask()));
