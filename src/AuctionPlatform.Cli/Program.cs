using System.CommandLine;

var root = new RootCommand("Fair, truthful sealed-bid auctions.");
return await root.Parse(args).InvokeAsync();
