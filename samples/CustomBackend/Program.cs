using CustomBackend;
using Dnp3Outstation;
using Dnp3Outstation.Meters.Profiles.Pm8000;

await using var outstation = new OutstationBuilder(address: 10)
    .UseProfile(new Pm8000Profile(), new HeaterMeter())
    .ListenTcp(args.FirstOrDefault("127.0.0.1:20000"))
    .Build();
await outstation.RunAsync();
