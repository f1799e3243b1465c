using System.Runtime.CompilerServices;
using AuctionPlatform.Client;

// Release 1.0.0 had these here. They are in Domain, under the same names, as the server needs them too.
[assembly: TypeForwardedTo(typeof(Problem))]
[assembly: TypeForwardedTo(typeof(NewAccount))]
[assembly: TypeForwardedTo(typeof(NewBid))]
[assembly: TypeForwardedTo(typeof(Cancellation))]
[assembly: TypeForwardedTo(typeof(PreviewRequest))]
