using CustomProfile;
using Dnp3Outstation;
using Dnp3Outstation.Meters.Backends;

await using var outstation = new OutstationBuilder(address: 10)
    .UseProfile(new FeederProfile(), new SimulatedMeter())
    .ListenTcp(args.FirstOrDefault("127.0.0.1:20000"))
    .Build();
await outstation.RunAsync();
