// Serves what appsettings.json describes, with the commissioning page at http://localhost:5000/dnp3/.
var builder = WebApplication.CreateSlimBuilder(args);
builder.Services.AddDnp3Gateway(builder.Configuration.GetSection("Dnp3"));

var app = builder.Build();
app.MapDnp3Page("/dnp3", new() { Password = builder.Configuration["PagePassword"] });
await app.RunAsync();
