using Dnp3Outstation;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

// Shows a Modbus meter as a PM8000. dnp3-gateway.service runs it under systemd.
var host = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory });
string Setting(string key) => host.Configuration.GetRequiredSection(key).Value!;

host.Services.AddSystemd();
host.Services.AddSingleton(services =>
    new ModbusClient(ModbusEndpoint.Parse(Setting("Modbus")), logger: services.GetRequiredService<ILogger<ModbusClient>>()));
host.Services.AddOutstation(host.Configuration.GetSection("Outstation"), (builder, services) =>
{
    var registers = PointList.Load(Path.Combine(AppContext.BaseDirectory, Setting("Registers")));
    builder.UseProfile(new Pm8000Profile(), new ModbusMeter(registers, services.GetRequiredService<ModbusClient>()));
    builder.UseSqliteStore(Setting("State"));
});

await host.Build().RunAsync();
