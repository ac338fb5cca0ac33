// A host that uses the Gateway, Sqlite, Meters, Web and Testing packages and the decoder.
using Dnp3Outstation;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;

Console.WriteLine(System.Runtime.InteropServices.RuntimeInformation.FrameworkDescription);

var builder = new OutstationBuilder();
var volts = builder.Points.AddAnalogInput(0, "volts", new() { Variation = 2 });
var energy = builder.Points.AddCounter(0, "energy");
await using (var bench = await TestBench.StartAsync(builder))
{
    // Versions of .NET differ in how they convert a number that does not fit.
    bench.Outstation.Update(volts, 1e12);
    bench.Outstation.Update(energy, 0x1_0000_0005);
    var poll = await bench.Master.PollAsync();
    Require(poll[PointType.AnalogInput, 0].Value == short.MaxValue, "a large analog is clamped");
    Require(poll[PointType.Counter, 0].Value == 5, "a large count wraps");

    // They also differ in how they list keyed services. MapDnp3Page throws if it does not find this outstation.
    var named = WebApplication.CreateSlimBuilder();
    named.Services.AddKeyedSingleton("pump", bench.Outstation);
    await using var page = named.Build();
    page.MapDnp3Page();
    page.Lifetime.StopApplication();
}

var findings = new TrafficDecoder().Add(Convert.FromHexString("05640BC40A000100ACD1C0C0013C0106FF50"));
Require(findings.OfType<FoundFragment>().Single().Fragment.Function == FunctionCode.Read, "a read is decoded");

// The settings come from the command line, and the script polls the gateway.
var host = WebApplication.CreateSlimBuilder(args);
host.WebHost.UseUrls("http://127.0.0.1:0");
host.Services.AddDnp3Gateway(host.Configuration.GetSection("Dnp3"));
var app = host.Build();
app.MapDnp3Page("/dnp3");
await app.StartAsync();

using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });
Require((await browser.GetStringAsync($"{app.Urls.First()}/dnp3/api/status")).Contains("outstations"), "the page gives its status");
Console.WriteLine("All packages work.");
await app.WaitForShutdownAsync();

static void Require(bool holds, string what)
{
    if (!holds)
    {
        throw new InvalidOperationException($"Expected that {what}.");
    }
}
