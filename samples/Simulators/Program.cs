using System.Globalization;
using Dnp3Outstation;
using Simulators;

await using var site = new SimulatedSite("127.0.0.1:20000", Console.WriteLine);
await site.StartAsync();
Console.WriteLine($"{site.Outstations.Count} outstations are running.");

while (Console.ReadLine() is { } line and not "quit")
{
    switch (line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
    {
        case ["amps", var text] when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amps):
            site.SetAmps(amps);
            break;
        case ["silence", var address] when Find(address) is { } outstation:
            outstation.IsSuspended = true;
            break;
        case ["resume", var address] when Find(address) is { } outstation:
            outstation.IsSuspended = false;
            break;
        default:
            Console.WriteLine("Type amps NUMBER, silence ADDRESS, resume ADDRESS or quit.");
            continue;
    }

    Console.WriteLine("ok");
}

Outstation? Find(string address) => int.TryParse(address, out var number) ? site.Outstations.GetValueOrDefault(number) : null;
