// What most files of this project need.
global using AuctionPlatform.Domain;
global using AuctionPlatform.Domain.Accounts;
global using AuctionPlatform.Domain.Rounds;
global using AuctionPlatform.EventStore;
global using AuctionPlatform.EventStore.Events;
global using AuctionPlatform.EventStore.Sealing;
global using AuctionPlatform.Mechanisms;
global using AuctionPlatform.Server.Access;
global using AuctionPlatform.Text;
