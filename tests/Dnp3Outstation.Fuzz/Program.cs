using Dnp3Outstation.Fuzz;
using SharpFuzz;

Dictionary<string, IFuzzTarget> targets = new()
{
    ["link"] = new LinkTarget(),
    ["transport"] = new TransportTarget(),
    ["application"] = new ApplicationTarget(),
    ["authentication"] = new AuthenticationTarget(),
    ["files"] = new FileTarget(),
    ["revocation"] = new RevocationTarget(),
    ["modbus"] = new ModbusTarget(),
    ["lists"] = new PointListTarget(),
};

switch (args)
{
    case ["seeds", var name, var folder] when targets.TryGetValue(name, out var target):
        Directory.CreateDirectory(folder);
        foreach (var (n, seed) in target.Seeds.Index())
        {
            target.Run(seed);
            File.WriteAllBytes(Path.Combine(folder, $"seed-{n}"), seed);
        }

        return 0;

    case ["fuzz", var name] when targets.TryGetValue(name, out var target):
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target.Run(input.ToArray());
        });
        return 0;

    case ["replay", var name, .. var files] when targets.TryGetValue(name, out var target):
        foreach (var file in files)
        {
            Console.WriteLine(file);
            target.Run(File.ReadAllBytes(file));
        }

        return 0;

    default:
        Console.Error.WriteLine("usage: seeds TARGET FOLDER | fuzz TARGET | replay TARGET FILE...");
        Console.Error.WriteLine($"targets: {string.Join(' ', targets.Keys)}");
        return 2;
}
