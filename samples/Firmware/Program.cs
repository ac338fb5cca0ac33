using System.Runtime.InteropServices;
using Dnp3Outstation;
using Firmware;

var feeder = new Feeder((close, cancellationToken) => Console.Out.WriteLineAsync(close ? "closing" : "tripping"));
await using var outstation = feeder.Builder.ListenTcp("127.0.0.1:20000").UseSqliteStore("state").Build();

// Ctrl-C or SIGTERM ends the loop below. Disposing of the outstation then commits the store.
using var scan = new PeriodicTimer(TimeSpan.FromSeconds(1));
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

outstation.Update(feeder.Amps, ReadAmps());
await outstation.StartAsync();
Console.WriteLine("Outstation 10 is running.");
while (await scan.WaitForNextTickAsync())
{
    outstation.Update(feeder.Amps, ReadAmps());
}

// Read your hardware here.
static double ReadAmps() => 100;

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    scan.Dispose();
}
