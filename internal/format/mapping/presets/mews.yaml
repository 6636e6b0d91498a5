# A reservation of Mews's Connector API, in its versions of 2017 and 2023: bare,
# as the only one of a reply, or under Reservation beside what internal/format/pms
# joins to it. Without that it has no price, and its days are those of UTC.
name: mews
title: Mews's reservations
events: reservation
columns:
  identifier: [Reservation.Id, Reservations.0.Id, Id]
  number: [Reservation.Number, Reservations.0.Number, Number]
  state: [Reservation.State, Reservations.0.State, State]
  origin: [Reservation.ChannelManager, Reservations.0.ChannelManager, ChannelManager, Reservation.Origin, Reservations.0.Origin, Origin]
  room: [Reservation.AssignedResourceId, Reservations.0.AssignedResourceId, AssignedResourceId, Reservation.AssignedSpaceId,
    Reservations.0.AssignedSpaceId, AssignedSpaceId]
  category: [Reservation.RequestedResourceCategoryId, Reservations.0.RequestedResourceCategoryId, RequestedResourceCategoryId,
    Reservation.RequestedCategoryId, Reservations.0.RequestedCategoryId, RequestedCategoryId]
  arrival: [LocalStart, Reservation.ScheduledStartUtc, Reservations.0.ScheduledStartUtc, ScheduledStartUtc, Reservation.StartUtc,
    Reservations.0.StartUtc, StartUtc]
  departure: [LocalEnd, Reservation.ScheduledEndUtc, Reservations.0.ScheduledEndUtc, ScheduledEndUtc, Reservation.EndUtc,
    Reservations.0.EndUtc, EndUtc]
  booked: [Reservation.CreatedUtc, Reservations.0.CreatedUtc, CreatedUtc]
  changed: [Reservation.UpdatedUtc, Reservations.0.UpdatedUtc, UpdatedUtc]
  grown_ups: [Reservation.AdultCount, Reservations.0.AdultCount, AdultCount]
  minors: [Reservation.ChildCount, Reservations.0.ChildCount, ChildCount]
  group0: [Reservation.PersonCounts.0.Count, Reservations.0.PersonCounts.0.Count, PersonCounts.0.Count]
  group1: [Reservation.PersonCounts.1.Count, Reservations.0.PersonCounts.1.Count, PersonCounts.1.Count]
  group2: [Reservation.PersonCounts.2.Count, Reservations.0.PersonCounts.2.Count, PersonCounts.2.Count]
  group3: [Reservation.PersonCounts.3.Count, Reservations.0.PersonCounts.3.Count, PersonCounts.3.Count]
  group4: [Reservation.PersonCounts.4.Count, Reservations.0.PersonCounts.4.Count, PersonCounts.4.Count]
  group5: [Reservation.PersonCounts.5.Count, Reservations.0.PersonCounts.5.Count, PersonCounts.5.Count]
  second: [Reservations.1.Id]
  owner: [Reservation.AccountId, Reservations.0.AccountId, Reservations.0.CustomerId]
  customer: [Customer.Id, Customers.0.Id]
  first: [Customer.FirstName, Customers.0.FirstName]
  last: [Customer.LastName, Customers.0.LastName]
  second_last: [Customer.SecondLastName, Customers.0.SecondLastName]
  mail: [Customer.Email, Customers.0.Email]
  telephone: [Customer.Phone, Customers.0.Phone]
  city: [Customer.Address.City, Customers.0.Address.City]
  country: [Customer.Address.CountryCode, Customers.0.Address.CountryCode]
recognise: [departure, booked, changed]
unused: ["*"]
fields:
  # A number is unique only within its enterprise.
  id: identifier
  confirmation_code: number
  # A record gives one reservation, so a reply with more is refused rather than cut short.
  status:
    expr: 'missing(second) ? state : "several reservations in one reply"'
    values: {
      Confirmed: CONFIRMED, Started: CONFIRMED, Processed: CONFIRMED,
      Inquired: INQUIRY, Enquired: INQUIRY, Requested: INQUIRY, Optional: INQUIRY,
      Canceled: CANCELED}
  source: origin
  listing_id: [room, category]
  listing_timezone_name: TimeZone
  check_in_date: arrival
  check_out_date: departure
  # Each group is one age category.
  number_of_guests: {expr: '(group0 + (group1 ?? 0) + (group2 ?? 0) + (group3 ?? 0) + (group4 ?? 0) + (group5 ?? 0)) ?? (grown_ups + (minors ?? 0))'}
  total_price: Total.GrossValue
  currency: Total.Currency
  created_at: booked
  updated_at: changed
  # A reply of 2017 lists companions among its customers too.
  guest.first_name: {expr: 'customer == owner ? first : ""'}
  guest.last_name: {expr: 'customer == owner ? last + " " + second_last : ""'}
  guest.email: {expr: 'customer == owner ? mail : ""'}
  guest.phone: {expr: 'customer == owner ? telephone : ""'}
  guest.location: {expr: 'customer == owner ? trim(city + ", " + country, ", ") : ""'}
